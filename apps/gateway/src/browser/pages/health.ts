import type { BudgetLine } from "../../admin/contract.js";
import { api } from "../api.js";
import { messageOf } from "../controls.js";
import { h } from "../dom.js";
import { dollars, duration, minute } from "../format.js";
import { badge, card, clipped, meter, shortList } from "../widgets.js";

/** These come from another store than the ledger's, so each fails alone. */
async function liveCard(title: string, whenEmpty: string, rows: () => Promise<HTMLElement[]>): Promise<HTMLElement> {
  const body = await rows().then(
    (loaded) => shortList(loaded, whenEmpty),
    (error: unknown) => h("p", "notice bad", messageOf(error)),
  );
  return card(title, "now", body);
}

function usedShare({ usd, remaining }: BudgetLine): number {
  return remaining === 0 ? 1 : 1 - remaining / usd;
}

function budgetMeter(line: BudgetLine & { name: string }): HTMLElement {
  const share = usedShare(line);
  const figure = [dollars(line.spent), h("small", "", ` of ${dollars(line.usd)} / ${line.per}`)];
  const row = meter(line.name, figure, share, share >= 1 ? "bad" : share >= 0.8 ? "warn" : "good");
  row.append(h("small", "", `${dollars(line.remaining)} left until ${minute(line.resetsAt)}`));
  return row;
}

export function budgetsCard(): Promise<HTMLElement> {
  return liveCard("Budgets", "No budget is set. Give a key one when you create it.", async () => {
    const { global, keys } = await api("GET /budgets");
    const fullestFirst = keys.toSorted((a, b) => usedShare(b) - usedShare(a));
    return [...global.map((line) => ({ ...line, name: "All calls" })), ...fullestFirst].map(budgetMeter);
  });
}

const states = {
  open: { rank: 0, label: "Open", tone: "bad" },
  "half-open": { rank: 1, label: "Probing", tone: "warn" },
  closed: { rank: 2, label: "Healthy", tone: "good" },
} as const;

export function circuitsCard(): Promise<HTMLElement> {
  return liveCard("Circuits", "No circuit has anything to report.", async () => {
    const { circuits } = await api("GET /circuits");
    return circuits
      .toSorted((a, b) => states[a.state].rank - states[b.state].rank)
      .map(({ provider, model, state, retryAfterMs }) => {
        const { label, tone } = states[state];
        const name = h("div", "", clipped(model ?? "Any model"), h("small", "", provider));
        return h(
          "div",
          "spread",
          name,
          badge(state === "open" ? `${label} for ${duration(retryAfterMs)}` : label, tone),
        );
      });
  });
}
