import assert from "node:assert/strict";

/** One unit of work. What it gives must be the same for every contender. */
export type Work = () => Promise<unknown>;

interface Race {
  /** Units of work that each contender does in a round. */
  readonly times: number;
  readonly rounds?: number;
  /** Uncounted rounds first, until the compiler has settled, as it has in a running service. Default: 3. */
  readonly warmUps?: number;
  /** The figures are divided by this, for work that has parts, such as chunks. */
  readonly per?: number;
  /** What every contender must give. */
  readonly expected: unknown;
  /** Takes out of a result what may differ between contenders. It is not timed. */
  readonly comparable?: (result: unknown) => unknown;
}

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1] ?? Number.NaN;
}

/** Each contender's median sample. They take turns in a rotating order, so drift in the machine falls on all. */
export async function inTurns<Name extends string>(
  rounds: number,
  samplers: Readonly<Record<Name, () => Promise<number>>>,
): Promise<Record<Name, number>> {
  const entries = Object.entries<() => Promise<number>>(samplers).map(([name, sample]) => ({
    name,
    sample,
    samples: [] as number[],
  }));
  for (let round = 0; round < rounds; round++) {
    const first = round % entries.length;
    for (const { sample, samples } of [...entries.slice(first), ...entries.slice(0, first)]) {
      samples.push(await sample());
    }
  }
  return Object.fromEntries(entries.map(({ name, samples }) => [name, median(samples)])) as Record<Name, number>; // the same keys
}

/** Each contender's median microseconds, once its result has been checked and it is warm. */
export async function race<Name extends string>(
  contenders: Readonly<Record<Name, Work>>,
  { times, rounds = 9, warmUps = 3, per = 1, expected, comparable = (result) => result }: Race,
): Promise<Record<Name, number>> {
  const samplers: Record<string, () => Promise<number>> = {};
  for (const [name, work] of Object.entries<Work>(contenders)) {
    assert.deepEqual(comparable(await work()), expected, `${name} gave another result`);
    await timed(work, times * warmUps);
    samplers[name] = async () => (await timed(work, times)) / per;
  }
  return inTurns<string>(rounds, samplers);
}

/** Mean microseconds of the work, done `times` times one after another. */
export async function timed(work: Work, times: number): Promise<number> {
  // A turn of the event loop, so that no contender pays for the last one's timers.
  await new Promise(setImmediate);
  const start = performance.now();
  for (let done = 0; done < times; done++) await work();
  return ((performance.now() - start) * 1_000) / times;
}
