import type { BudgetStatus } from "@llayer/cost";
import { Hono } from "hono";
import { z } from "zod";
import type { AdminDependencies, BudgetLine, KeyBudgetLine } from "./contract.js";
import { bodyOf, label } from "./input.js";

const keysAtOnce = 100;
const switchChange = z.strictObject({ engaged: z.boolean(), feature: label(200).optional() });

function lineOf({ limit: { usd, per }, spent, reserved, remaining, resetsAt }: BudgetStatus): BudgetLine {
  return { usd, per, spent, reserved, remaining, resetsAt };
}

async function keyBudgets({ database, budgets }: AdminDependencies): Promise<KeyBudgetLine[]> {
  const keys = (await database.keys.list()).filter((key) => key.budget && key.revokedAt === undefined);
  const lines: KeyBudgetLine[] = [];
  for (let start = 0; start < keys.length; start += keysAtOnce) {
    const reading = keys
      .slice(start, start + keysAtOnce)
      .map(async (key) =>
        (await budgets.ofKey(key)).map((status) => ({ keyId: key.id, name: key.name, ...lineOf(status) })),
      );
    lines.push(...(await Promise.all(reading)).flat());
  }
  return lines;
}

/** The live state of the stack: budgets, circuits and the kill switch. */
export function controlRoutes(dependencies: AdminDependencies): Hono {
  const { budgets, killSwitch, onAction } = dependencies;
  return new Hono()
    .get("/budgets", async (context) => {
      const [global, keys] = await Promise.all([budgets.global(), keyBudgets(dependencies)]);
      return context.json({ global: global.map(lineOf), keys });
    })
    .get("/circuits", async (context) => context.json({ circuits: await dependencies.circuits() }))
    .get("/kill-switch", async (context) => context.json(await killSwitch.state()))
    .put("/kill-switch", async (context) => {
      const { engaged, feature } = await bodyOf(context, switchChange);
      await (engaged ? killSwitch.engage(feature) : killSwitch.release(feature));
      onAction?.("kill-switch-set", { engaged, feature });
      return context.json(await killSwitch.state());
    });
}
