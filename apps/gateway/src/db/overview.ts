import { setImmediate as nextTurn } from "node:timers/promises";
import { type SelectQueryBuilder, sql } from "kysely";
import type { Queries } from "./connection.js";
import { percentilesOf } from "./histogram.js";
import { dayMs, hourMs, minuteMs } from "./rollups.js";
import { readSetting } from "./settings.js";
import type { RollupRecord, Tables } from "./tables.js";
import type { NamedTotals, Overview, TimeRange, Totals } from "./types.js";

const mostDays = 3_700;
const mostNames = 500;

const columnOf = {
  calls: "calls",
  errors: "errors",
  costNanos: "cost_nanos",
  unpriced: "unpriced",
  inputTokens: "input_tokens",
  outputTokens: "output_tokens",
  cacheHits: "cache_hits",
  savedNanos: "saved_nanos",
} as const;
const fields = Object.keys(columnOf) as (keyof Totals)[]; // the keys just above
// SQLite's sum of integers throws where it overflows, and its sum of reals is exact as far as JavaScript's is.
const sums = fields.map((field) => sql<number>`sum(${sql.ref(columnOf[field])} * 1.0)`.as(field));

/** Reads only rollups, so its time does not grow with the number of calls. */
export async function overview(read: Queries, range: TimeRange): Promise<Overview> {
  const stepMs = await stepFor(read, range);
  const from = Math.floor(range.from / stepMs) * stepMs;
  const to = Math.ceil(range.to / stepMs) * stepMs;

  function rollups(dimension: RollupRecord["dimension"]): SelectQueryBuilder<Tables, "rollups", object> {
    return read
      .selectFrom("rollups")
      .where("step_ms", "=", stepMs)
      .where("dimension", "=", dimension)
      .where("at", ">=", from)
      .where("at", "<", to);
  }

  async function byName(dimension: RollupRecord["dimension"]): Promise<NamedTotals[]> {
    // SQLite answers on this thread, so requests get a turn between queries.
    await nextTurn();
    const query = rollups(dimension).select("name").select(sums).groupBy("name");
    return query.orderBy("costNanos", "desc").orderBy("calls", "desc").orderBy("name").limit(mostNames).execute();
  }

  const steps = await rollups("all").select("at").select(sums).groupBy("at").execute();
  const totalsAt = new Map(steps.map((step) => [step.at, step]));
  const binsAt = new Map<number, { name: string; calls: number }[]>();
  for (const bin of await rollups("latency").select(["at", "name", "calls"]).execute()) {
    const bins = binsAt.get(bin.at) ?? [];
    bins.push(bin);
    binsAt.set(bin.at, bins);
  }
  const nothing = addUp([]);
  return {
    from,
    to,
    stepMs,
    totals: addUp(steps),
    series: Array.from({ length: (to - from) / stepMs }, (_, index) => {
      const at = from + index * stepMs;
      return { ...(totalsAt.get(at) ?? nothing), at, latency: percentilesOf(binsAt.get(at) ?? []) };
    }),
    latency: percentilesOf([...binsAt.values()].flat()),
    firstToken: percentilesOf(await byName("first-token")),
    byModel: await byName("model"),
    byFeature: await byName("feature"),
    byKey: await byName("key"),
    errors: (await byName("error")).map(({ name, calls }) => ({ kind: name, calls })).sort((a, b) => b.calls - a.calls),
  };
}

async function stepFor(read: Queries, { from, to }: TimeRange): Promise<number> {
  const spanMs = to - from;
  if (!(spanMs >= 0 && spanMs <= mostDays * dayMs && Math.abs(from) <= 8.64e15)) {
    throw new RangeError(`A report must end after it begins and cover at most ${mostDays} days. Got ${from} to ${to}.`);
  }
  if (spanMs > 8 * dayMs) return dayMs;
  if (spanMs > 3 * hourMs) return hourMs;
  return from < Number((await readSetting(read, "minutes-kept-from")) ?? from) ? hourMs : minuteMs;
}

function addUp(parts: readonly Totals[]): Totals {
  const entries = fields.map((field) => [field, parts.reduce((sum, part) => sum + part[field], 0)]);
  return Object.fromEntries(entries);
}
