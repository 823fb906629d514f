import { type ApiKey, type Database, type LedgerRow, newCallId, type TimeRange } from "../src/db/index.js";

interface SeedOptions extends Partial<TimeRange> {
  /** The same seed gives the same calls, their ids aside. Default 1. */
  readonly seed?: number;
  /** Default: made-up ids, or for `seedLedger` four new keys. */
  readonly keys?: readonly Pick<ApiKey, "id" | "tenant">[];
}

// Made-up prices, in nano-dollars a token.
const models = [
  { model: "gpt-6-luna", provider: "openai", input: 250, output: 2_000, msAToken: 5 },
  { model: "claude-haiku-5-5", provider: "anthropic", input: 1_000, output: 5_000, msAToken: 7 },
  { model: "gemini-2.5-flash", provider: "gemini", input: 300, output: 2_500, msAToken: 4 },
  { model: "gpt-4.1", provider: "openai", input: 2_000, output: 8_000, msAToken: 12 },
];
const features = ["support-chat", "search", "summaries", "ticket-triage", "translation", "code-review"];
const failures = ["rate-limit", "timeout", "server", "blocked", "budget"];
const keyNames = ["Web app", "Support desk", "Batch jobs", "Staging"];

/** Synthetic calls, oldest first and busier by day. By default they cover the last 30 days. */
export function* sampleCalls(count: number, options: SeedOptions = {}): Generator<LedgerRow> {
  const { to = Date.now(), from = to - 30 * 86_400_000 } = options;
  const keys = options.keys ?? keyNames.map((_, index) => ({ id: `key_${index}`, tenant: "default" }));
  let state = options.seed ?? 1;
  function random(): number {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
    return state / 2 ** 32;
  }
  // The first items are the most common.
  const pick = <T>(items: readonly T[]): T => items[Math.floor(random() ** 2 * items.length)] as T;
  const radiansAMs = (2 * Math.PI) / 86_400_000;

  for (let index = 0; index < count; index++) {
    const elapsed = (to - from) * ((index + random()) / count) ** 0.85;
    const at = Math.max(from, Math.min(to - 1, Math.floor(from + elapsed + dailySwing(elapsed))));
    const { model, provider, input, output, msAToken } = pick(models);
    const key = pick(keys);
    const outcome = random() < 0.025 ? pick(failures) : "ok";
    const ok = outcome === "ok";
    const cached = ok && random() < 0.18;
    const retried = ok && !cached && random() < 0.05;
    const inputTokens = Math.round(200 + 6_000 * random() ** 3);
    const outputTokens = Math.round(30 + 900 * random() ** 3);
    const price = inputTokens * input + outputTokens * output;
    const firstTokenMs = cached ? 2 : Math.round(180 + 900 * random() ** 4 + (retried ? 620 : 0));
    const latencyMs = firstTokenMs + (ok && !cached ? outputTokens * msAToken : 1);
    yield {
      id: newCallId(at),
      at,
      keyId: key.id,
      tenant: key.tenant,
      user: `user-${Math.floor(random() ** 2 * 500)}`,
      feature: pick(features),
      model,
      provider,
      inputTokens: ok ? inputTokens : undefined,
      outputTokens: ok ? outputTokens : undefined,
      costNanos: ok && !cached ? price : 0,
      attempts: cached ? 0 : retried ? 2 : 1,
      latencyMs,
      firstTokenMs: ok && random() < 0.6 ? firstTokenMs : undefined,
      cached,
      savedNanos: cached ? price : undefined,
      outcome,
      timeline: [
        { atMs: 1, layer: "cache", type: cached ? "hit" : "miss" },
        ...(retried ? [{ atMs: 120, layer: "retry", type: "retry", kind: "rate-limit", waitMs: 500 }] : []),
        ...(ok && !cached ? [{ atMs: latencyMs, layer: "cost", type: "cost", model, usd: price / 1e9 }] : []),
      ],
    };
  }

  function dailySwing(elapsedMs: number): number {
    return to - from < 86_400_000 ? 0 : (0.5 * Math.sin(elapsedMs * radiansAMs)) / radiansAMs;
  }
}

/** Writes `count` synthetic calls, and gives the keys that made them. */
export async function seedLedger(
  database: Database,
  count: number,
  options: SeedOptions = {},
): Promise<readonly Pick<ApiKey, "id" | "tenant">[]> {
  const create = async (name: string): Promise<ApiKey> =>
    (await database.keys.create({ name, tenant: "default", budget: { usd: 200, per: "month" } })).key;
  const keys = options.keys ?? (await Promise.all(keyNames.map(create)));
  for (const row of sampleCalls(count, { ...options, keys })) {
    database.ledger.add(row);
    if (database.ledger.status().queued >= 5_000) await database.ledger.flush();
  }
  await database.ledger.flush();
  return keys;
}
