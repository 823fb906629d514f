import { type Connection, insertMany, type Queries } from "./connection.js";
import { binOf } from "./histogram.js";
import type { CallRecord, RollupRecord } from "./tables.js";

export const minuteMs = 60_000;
export const hourMs = 3_600_000;
export const dayMs = 86_400_000;
export const dimensions = ["all", "model", "feature", "key", "error", "latency", "first-token"] as const;

/** Callers choose features and models, so a day keeps only so many of each apart. */
const mostNamesADay = 200;
const overflowName = "(other)";

const measures = [
  "calls",
  "errors",
  "cost_nanos",
  "unpriced",
  "input_tokens",
  "output_tokens",
  "cache_hits",
  "saved_nanos",
] as const;
const columns = {
  step_ms: "bigint",
  dimension: "text",
  at: "bigint",
  name: "text",
  ...Object.fromEntries(measures.map((measure) => [measure, "numeric"])),
};
const addUp = `(step_ms, dimension, at, name) do update set ${measures.map((m) => `${m} = rollups.${m} + excluded.${m}`)}`;

type Dimension = RollupRecord["dimension"];
/** The sums, in the order of `measures`, by time, dimension and name. */
type Tally = Map<number, Map<Dimension, Map<string, number[]>>>;
type DayNames = Record<"model" | "feature", Set<string>>;

/** Gives a function that adds calls to the totals of their minute, hour and day. */
export function rollupWriter(
  connection: Connection,
): (queries: Queries, calls: readonly CallRecord[]) => Promise<void> {
  let namesByDay = new Map<number, DayNames>();

  return async (queries, calls) => {
    if (calls.length === 0) return;
    const known = namesByDay;
    namesByDay = new Map();
    const minutes: Tally = new Map();
    for (const call of calls) {
      const day = call.at - (call.at % dayMs);
      const names = namesByDay.get(day) ?? known.get(day) ?? (await readNames(queries, day));
      namesByDay.set(day, names);
      count(minutes, call, names);
    }
    const hours = coarsen(minutes, hourMs);
    const rows = [...rowsOf(minutes, minuteMs), ...rowsOf(hours, hourMs), ...rowsOf(coarsen(hours, dayMs), dayMs)];
    await insertMany(connection, "rollups", columns, rows, addUp).execute(queries);
  };
}

async function readNames(queries: Queries, day: number): Promise<DayNames> {
  const rows = await queries
    .selectFrom("rollups")
    .select(["dimension", "name"])
    .where("step_ms", "=", dayMs)
    .where("dimension", "in", ["model", "feature"])
    .where("at", "=", day)
    .execute();
  const namesOf = (dimension: Dimension): Set<string> =>
    new Set(rows.filter((row) => row.dimension === dimension).map((row) => row.name));
  return { model: namesOf("model"), feature: namesOf("feature") };
}

function count(tally: Tally, call: CallRecord, names: DayNames): void {
  const at = call.at - (call.at % minuteMs);
  const succeeded = call.outcome === "ok";
  const failed = !succeeded && call.outcome !== "aborted";
  const amounts = [
    1,
    Number(failed),
    call.cost_nanos ?? 0,
    Number(call.cost_nanos === null),
    call.input_tokens ?? 0,
    call.output_tokens ?? 0,
    call.cached,
    call.saved_nanos ?? 0,
  ];
  add(tally, at, "all", "", amounts);
  add(tally, at, "key", call.key_id, amounts);
  add(tally, at, "model", admit(names.model, call.model ?? ""), amounts);
  add(tally, at, "feature", admit(names.feature, call.feature ?? ""), amounts);
  if (failed) add(tally, at, "error", call.outcome, amounts);
  if (!succeeded) return;
  add(tally, at, "latency", String(binOf(call.latency_ms)), amounts);
  if (call.first_token_ms !== null) add(tally, at, "first-token", String(binOf(call.first_token_ms)), amounts);
}

function admit(names: Set<string>, name: string): string {
  if (names.size < mostNamesADay) names.add(name);
  return names.has(name) ? name : overflowName;
}

function add(tally: Tally, at: number, dimension: Dimension, name: string, amounts: readonly number[]): void {
  const byName = inner(inner(tally, at), dimension);
  const sums = byName.get(name);
  if (!sums) byName.set(name, [...amounts]);
  else for (let index = 0; index < sums.length; index++) sums[index] = (sums[index] ?? 0) + (amounts[index] ?? 0);
}

function inner<Outer, Key, Value>(maps: Map<Outer, Map<Key, Value>>, key: Outer): Map<Key, Value> {
  let map = maps.get(key);
  if (!map) {
    map = new Map();
    maps.set(key, map);
  }
  return map;
}

function coarsen(tally: Tally, stepMs: number): Tally {
  const coarse: Tally = new Map();
  for (const [at, byDimension] of tally) {
    for (const [dimension, byName] of byDimension) {
      for (const [name, sums] of byName) add(coarse, at - (at % stepMs), dimension, name, sums);
    }
  }
  return coarse;
}

/** Sorted, so that all gateways lock rows in one order and none deadlocks. */
function rowsOf(tally: Tally, stepMs: number): unknown[][] {
  return sorted(tally).flatMap(([at, byDimension]) =>
    sorted(byDimension).flatMap(([dimension, byName]) =>
      sorted(byName).map(([name, sums]) => [stepMs, dimension, at, name, ...sums]),
    ),
  );
}

function sorted<Key, Value>(map: Map<Key, Value>): [Key, Value][] {
  return [...map].sort(([a], [b]) => (a < b ? -1 : 1));
}
