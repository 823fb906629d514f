import { createRequire } from "node:module";
import { circuitBreaker } from "@llayer/circuit-breaker";
import { compose } from "@llayer/core";
import { retry } from "@llayer/retry";
import { timeout } from "@llayer/timeout";
import { installPeer } from "./peers.js";
import { race } from "./race.js";
import type { Row } from "./row.js";

interface Policy {
  execute<Result>(work: () => Promise<Result>): Promise<Result>;
}

/** The part of cockatiel that is used here. */
interface Cockatiel {
  readonly handleAll: object;
  readonly TimeoutStrategy: { readonly Aggressive: string };
  readonly ExponentialBackoff: new () => object;
  readonly ConsecutiveBreaker: new (failures: number) => object;
  retry(handle: object, options: { maxAttempts: number; backoff: object }): Policy;
  circuitBreaker(handle: object, options: { halfOpenAfter: number; breaker: object }): Policy;
  timeout(ms: number, strategy: string): Policy;
  wrap(...policies: Policy[]): Policy;
}

export async function policies(): Promise<Row[]> {
  const cockatiel: Cockatiel = createRequire(import.meta.url)(await installPeer("cockatiel@3.2.1"));
  const empty = async (): Promise<string> => "done";
  const ours = compose(retry(), circuitBreaker(), timeout({ totalMs: 60_000 }))(empty);
  const theirs = cockatiel.wrap(
    cockatiel.retry(cockatiel.handleAll, { maxAttempts: 2, backoff: new cockatiel.ExponentialBackoff() }),
    cockatiel.circuitBreaker(cockatiel.handleAll, {
      halfOpenAfter: 30_000,
      breaker: new cockatiel.ConsecutiveBreaker(5),
    }),
    // Like ours, this strategy rejects on time even if the function ignores its signal.
    cockatiel.timeout(60_000, cockatiel.TimeoutStrategy.Aggressive),
  );
  const took = await race(
    { ours: () => ours(undefined), theirs: () => theirs.execute(empty) },
    { times: 5_000, rounds: 15, expected: "done" },
  );
  const work = "Retry, breaker and timeout on an empty function";
  return [{ work, ...took, against: "cockatiel", unit: "µs", goal: { atMost: 0.35 } }];
}
