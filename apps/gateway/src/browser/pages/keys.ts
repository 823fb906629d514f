import type { ApiKey } from "../../db/types.js";
import { api } from "../api.js";
import { button } from "../controls.js";
import { confirmAction } from "../dialogs.js";
import { h } from "../dom.js";
import { compact, day, dollars } from "../format.js";
import type { Page, PageContext } from "../page.js";
import { badge, type Column, card, clipped, empty, table } from "../widgets.js";
import { showKeyForm, showSecret } from "./key-form.js";

export async function keyNames(): Promise<(id: string) => string> {
  const { keys } = await api("GET /keys");
  const names = new Map(keys.map(({ id, name }) => [id, name]));
  return (id) => names.get(id) || id;
}

export const keysPage: Page = {
  title: "Keys",
  actions: (context) => [button("Create key", () => showKeyForm(context()), "primary")],
  async load(context) {
    const { keys } = await api("GET /keys");
    const none = "No keys yet. Create one for each app or user: the gateway answers no call without one.";
    const list = keys.length === 0 ? empty(none) : table(columnsOf(context), keys);
    return [card("API keys", "Secrets are stored hashed", list)];
  },
};

function columnsOf(context: PageContext): Column<ApiKey>[] {
  return [
    { title: "Name", cell: (key) => h("div", "", clipped(key.name), h("code", "muted", `${key.prefix}…`)) },
    { title: "Status", cell: statusOf },
    { title: "Tenant and user", cell: (key) => h("div", "", clipped(key.tenant), key.user && clipped(key.user)) },
    { title: "Models", cell: (key) => clipped(key.models?.join(", ") ?? "All") },
    { title: "Limits", cell: (key) => clipped(limitsOf(key)) },
    { title: "Budget", cell: ({ budget }) => clipped(budget && `${dollars(budget.usd)} / ${budget.per}`) },
    { title: "Addresses", cell: (key) => clipped(key.addresses?.join(", ") ?? "Any") },
    { title: "Expires", cell: (key) => (key.expiresAt === undefined ? "Never" : day(key.expiresAt)) },
    { title: "Actions", class: "number", cell: (key) => key.revokedAt === undefined && actionsOf(key, context) },
  ];
}

function statusOf({ revokedAt, expiresAt = Infinity }: ApiKey): HTMLElement {
  if (revokedAt !== undefined) return badge("Revoked");
  return expiresAt <= Date.now() ? badge("Expired", "warn") : badge("Active", "good");
}

function limitsOf({ limits = [] }: ApiKey): string {
  return limits
    .flatMap(({ requests, tokens, per }) => [
      requests !== undefined && `${compact(requests)} calls / ${per}`,
      tokens !== undefined && `${compact(tokens)} tokens / ${per}`,
    ])
    .filter(Boolean)
    .join(", ");
}

function actionsOf({ id, name }: ApiKey, { refresh }: PageContext): HTMLElement {
  const rotate = (): void =>
    confirmAction(
      `Rotate ${name}?`,
      "The old secret stops working. Settings and spend carry over.",
      "Rotate key",
      async () => {
        showSecret(await api("POST /keys/:id/rotate", { id }));
        await refresh();
      },
    );
  const revoke = (): void =>
    confirmAction(
      `Revoke ${name}?`,
      "Calls with this key will be refused. This cannot be undone.",
      "Revoke key",
      async () => {
        await api("POST /keys/:id/revoke", { id });
        await refresh();
      },
    );
  return h("div", "row actions", button("Rotate", rotate), button("Revoke", revoke, "quiet bad"));
}
