import assert from "node:assert/strict";

/** One unit of work. What it gives must be the same for every contender. */
export type Work = () => Promise<unknown>;

export interface Race {
  /** Units of work that each contender does in a round. */
  readonly times: number;
  readonly rounds?: number;
  /** Uncounted rounds first, until the compiler has settled, as it has in a running service. Default: 3. */
  readonly warmUps?: number;
  /** The figures are divided by this, for work that has parts, such as chunks. */
  readonly per?: number;
  /** What every contender must give. */
  readonly expected: unknown;
}

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1] ?? Number.NaN;
}

/** Each contender's median microseconds. They take turns in a rotating order, so drift in the machine falls on all. */
export async function race<Name extends string>(
  contenders: Readonly<Record<Name, Work>>,
  { times, rounds = 9, warmUps = 3, per = 1, expected }: Race,
): Promise<Record<Name, number>> {
  const entries = Object.entries<Work>(contenders).map(([name, work]) => ({ name, work, samples: [] as number[] }));
  for (const { name, work } of entries) {
    assert.deepEqual(await work(), expected, `${name} gave another result`);
    await timed(work, times * warmUps);
  }
  for (let round = 0; round < rounds; round++) {
    const first = round % entries.length;
    for (const { work, samples } of [...entries.slice(first), ...entries.slice(0, first)]) {
      samples.push((await timed(work, times)) / per);
    }
  }
  return Object.fromEntries(entries.map(({ name, samples }) => [name, median(samples)])) as Record<Name, number>; // the same keys
}

async function timed(work: Work, times: number): Promise<number> {
  // A turn of the event loop, so that no contender pays for the last one's timers.
  await new Promise(setImmediate);
  const start = performance.now();
  for (let done = 0; done < times; done++) await work();
  return ((performance.now() - start) * 1_000) / times;
}
