import type { ErasedPart } from "../../admin/contract.js";
import type { Subject } from "../../db/types.js";
import { api, download } from "../api.js";
import { button, field, form } from "../controls.js";
import { confirmAction } from "../dialogs.js";
import { type Child, fill, h } from "../dom.js";
import { count, minute } from "../format.js";
import type { Page } from "../page.js";
import { badge, card, empty } from "../widgets.js";

export const usersPage: Page = {
  title: "Users",
  async load() {
    const { keys } = await api("GET /keys");
    const tenants = [...new Set(keys.map((key) => key.tenant))].map((name) => new Option(name));
    const tenant = h("input", { required: "required", list: "tenants" });
    const user = h("input", { required: "required" });
    const result = h("div", "card stack", empty("Look up a user to export or erase their data, or to record consent."));
    const lookUp = form(
      { submit: "Look up", action: () => showUser({ tenant: tenant.value, user: user.value }, result) },
      field("Tenant", tenant, "The tenant of the key that made the calls."),
      h("datalist", { id: "tenants" }, ...tenants),
      field("User", user, "Exactly as it appears under Calls."),
    );
    return [h("div", "grid", card("Find a user", "", lookUp), result)];
  },
};

async function showUser(subject: Subject, place: HTMLElement): Promise<void> {
  const { granted, at } = await api("GET /consent", { query: subject });
  const title = `${subject.user} in ${subject.tenant}`;

  async function toggleConsent(): Promise<void> {
    await api("PUT /consent", { body: { ...subject, granted: !granted } });
    await showUser(subject, place);
    place.querySelector("button")?.focus();
  }

  async function erase(): Promise<void> {
    const { parts } = await api("POST /users/erase", { body: subject });
    const rows = Object.entries(parts).map(([name, part]) => row(name, countsOf(part), badge(part.status)));
    fill(place, h("h2", "", `Erased ${title}`), ...rows);
  }

  const consent = at === undefined ? "None recorded." : `${granted ? "Given" : "Withdrawn"} on ${minute(at)}.`;
  const erased = "Removes their calls, cached replies, conversations and consent, and revokes their keys.";
  const save = (): Promise<void> => download("user.json", "GET /users/export", subject);
  const askToErase = (): void =>
    confirmAction(`Erase ${title}?`, `${erased} This cannot be undone.`, "Erase user", erase);
  fill(
    place,
    h("h2", "", title),
    row("Consent to store text", consent, button(granted ? "Withdraw consent" : "Record consent", toggleConsent)),
    row("Export", "Their calls, keys, conversations and consent.", button("Download JSON", save)),
    row("Erase", erased, button("Erase", askToErase, "primary bad")),
  );
}

function row(title: string, detail: string, control: Child): HTMLElement {
  return h("div", "spread", h("div", "", h("h3", "", title), h("small", "", detail)), control);
}

function countsOf(part: ErasedPart): string {
  const counts = (part.status === "erased" && part.counts) || {};
  return Object.entries(counts)
    .map(([name, value]) => `${name}: ${count(value)}`)
    .join(" · ");
}
