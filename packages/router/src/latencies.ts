import { sortedBy } from "./draw.js";

/** How fast targets have been lately. Age is counted in calls, so a quiet program learns as a busy one does. */
export interface Latencies {
  /** Fastest first, except that a target never tried, or now and then the one longest unused, leads. */
  order<T extends { readonly name: string }>(targets: readonly T[]): T[];
  /** A failure is recorded as `Infinity`. */
  record(target: string, ms: number): void;
}

const probeEvery = 20;
const staleAfterCalls = 10;
const newSampleShare = 0.3;

export function trackLatencies(): Latencies {
  const averages = new Map<string, { ms: number; atCall: number }>();
  const ledAtCall = new Map<string, number>();
  let calls = 0;
  return {
    order(targets) {
      calls++;
      const fastest = sortedBy(targets, ({ name }) => averages.get(name)?.ms ?? Number.MAX_VALUE);
      const leader =
        calls % probeEvery === 0
          ? sortedBy(targets, ({ name }) => ledAtCall.get(name) ?? 0)[0]
          : (targets.find(({ name }) => !ledAtCall.has(name)) ?? fastest[0]);
      if (!leader) return fastest;
      ledAtCall.set(leader.name, calls);
      return [leader, ...fastest.filter((target) => target !== leader)];
    },
    record(target, ms) {
      const old = averages.get(target);
      // Averaging with old news would keep a recovered target waiting for many probes.
      const isCurrent = old !== undefined && Number.isFinite(old.ms) && calls - old.atCall <= staleAfterCalls;
      averages.set(target, { ms: isCurrent ? old.ms + (ms - old.ms) * newSampleShare : ms, atCall: calls });
    },
  };
}
