import { join } from "node:path";
import { describeWith, scratchFolder, startPostgres } from "@llayer/test-preset";
import { describe, expect, it } from "vitest";
import { openDatabase } from "../src/db/index.js";
import { seedLedger } from "./seed.js";

// With LEDGER_ROWS set, it prints the figures of docs/gateway-data.md. No time is asserted.
const rows = Number(process.env.LEDGER_ROWS ?? 1_000);
const day = 86_400_000;

async function measure(location: string) {
  const database = await openDatabase(location);
  const to = Date.now();
  const figures: Record<string, number> = {};
  async function time<T>(name: string, work: () => Promise<T>) {
    const start = performance.now();
    const result = await work();
    figures[`${name}, ms`] = Math.round(performance.now() - start);
    return result;
  }
  try {
    const before = process.cpuUsage();
    await time("writing", () => seedLedger(database, rows, { to }));
    const { user, system } = process.cpuUsage(before);
    figures["CPU a row, µs"] = Math.round((user + system) / rows);
    for (const days of [0.125, 1, 7])
      await time(`${days} days`, () => database.reports.overview({ from: to - days * day, to }));
    const month = await time("30 days", () => database.reports.overview({ from: to - 30 * day, to }));
    const page = await time("a page", () => database.reports.calls({ to: to - 15 * day }));
    if (process.env.LEDGER_ROWS) console.log(database.dialect, rows, figures);
    return { calls: month.totals.calls, page: page.calls.length };
  } finally {
    await database.close();
  }
}

describe("a month of calls on SQLite", () => {
  it("is reported in full", { timeout: 900_000 }, async ({ onTestFinished }) => {
    const folder = scratchFolder();
    onTestFinished(folder.remove);
    expect(await measure(join(folder.path, "gateway.db"))).toEqual({ calls: rows, page: 50 });
  });
});

describeWith("postgres", "a month of calls on Postgres", () => {
  it("is reported in full", { timeout: 900_000 }, async ({ onTestFinished }) => {
    const server = await startPostgres();
    onTestFinished(server.close);
    expect(await measure(server.url)).toEqual({ calls: rows, page: 50 });
  });
});
