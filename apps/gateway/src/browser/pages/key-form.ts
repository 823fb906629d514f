import type { Period } from "@llayer/core";
import type { IssuedKey } from "../../db/types.js";
import { api } from "../api.js";
import { button, field, form } from "../controls.js";
import { inform, openDialog } from "../dialogs.js";
import { h } from "../dom.js";
import { exampleCall } from "../first-call.js";
import type { PageContext } from "../page.js";

const budgetPeriods: readonly Period[] = ["hour", "day", "month"];
const limitPeriods: readonly Period[] = ["second", "minute", ...budgetPeriods];

interface RateField {
  readonly element: HTMLElement;
  /** Undefined if left blank. */
  read(): { amount: number; per: Period } | undefined;
}

function rateField(label: string, periods: readonly Period[], usual: Period, step: "1" | "any"): RateField {
  const amount = h("input", { type: "number", min: "0", step, placeholder: "No limit" });
  const options = periods.map((per) => new Option(`per ${per}`, per, false, per === usual));
  const period = h("select", { "aria-label": `${label}: period` }, ...options);
  return {
    element: field(label, amount, "", period),
    read: () =>
      amount.value ? { amount: amount.valueAsNumber, per: periods[period.selectedIndex] ?? usual } : undefined,
  };
}

function listIn(input: HTMLInputElement): string[] | undefined {
  return input.value.match(/[^\s,]+/g) ?? undefined;
}

export function showKeyForm({ refresh }: PageContext): void {
  const name = h("input", { required: "required" });
  const tenant = h("input", { placeholder: "One of its own" });
  const user = h("input", { placeholder: "None" });
  const models = h("input", { placeholder: "All" });
  const addresses = h("input", { placeholder: "Any" });
  const expires = h("input", { type: "datetime-local" });
  const budget = rateField("Budget in dollars", budgetPeriods, "month", "any");
  const requests = rateField("Call limit", limitPeriods, "minute", "1");
  const tokens = rateField("Token limit", limitPeriods, "minute", "1");

  function create(): Promise<IssuedKey> {
    const [usd, requestRate, tokenRate] = [budget.read(), requests.read(), tokens.read()];
    const limits = [
      ...(requestRate ? [{ requests: requestRate.amount, per: requestRate.per }] : []),
      ...(tokenRate ? [{ tokens: tokenRate.amount, per: tokenRate.per }] : []),
    ];
    const body = {
      name: name.value.trim(),
      tenant: tenant.value.trim() || undefined,
      user: user.value.trim() || undefined,
      models: listIn(models),
      addresses: listIn(addresses),
      limits: limits.length > 0 ? limits : undefined,
      budget: usd && { usd: usd.amount, per: usd.per },
      expiresAt: expires.value ? new Date(expires.value).getTime() : undefined,
    };
    return api("POST /keys", { body });
  }

  openDialog("Create key", (close) => {
    async function action(): Promise<void> {
      const issued = await create();
      close();
      showSecret(issued);
      await refresh();
    }
    const optional = h(
      "div",
      "fields",
      field("Tenant", tenant, "Keys of one tenant share a cache."),
      field("User", user, "For a key that one person holds."),
      field("Models", models, "With commas between them."),
      field("Allowed addresses", addresses, "Addresses or CIDR ranges, with commas."),
      requests.element,
      tokens.element,
      budget.element,
      field("Expires", expires),
    );
    return [form({ submit: "Create", cancel: close, action }, field("Name", name), optional)];
  });
}

export function showSecret({ key, secret }: IssuedKey): void {
  const text = h("pre", { role: "status", "aria-label": "Secret" }, secret);
  const copy = button("Copy", async () => {
    getSelection()?.selectAllChildren(text);
    // Browsers offer the clipboard on HTTPS and localhost only.
    if (!navigator.clipboard) throw new Error("The secret is selected: copy it with your keyboard.");
    await navigator.clipboard.writeText(secret);
    copy.textContent = "Copied";
  });
  inform(
    `Secret for ${key.name}`,
    h("p", "notice warn", "Copy it now. Only its hash is stored, so it cannot be shown again."),
    h("div", "pair", text, copy),
    h("p", "muted", "Put it in LLAYER_KEY, and try a model that /v1/models lists:"),
    exampleCall(),
  );
}
