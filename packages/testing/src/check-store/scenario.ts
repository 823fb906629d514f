import { canonicalJson, sleep } from "@llayer/core/kit";

/** Tests one promise of a store's contract, and throws where it is broken. `name` is unused by any other run. */
export type Scenario<Store> = (store: Store, name: string) => Promise<void>;

/** By the promise that each tests, as a sentence. */
export type Scenarios<Store> = Readonly<Record<string, Scenario<Store>>>;

export function expectThat(holds: unknown, otherwise: string): asserts holds {
  if (!holds) throw new Error(otherwise);
}

export function expectSame(actual: unknown, expected: unknown, what: string): void {
  const [got, wanted] = [canonicalJson(actual), canonicalJson(expected)];
  expectThat(got === wanted, `${what} should be ${wanted}, but is ${got}`);
}

const patienceMs = 10_000;

/** A store keeps its own clock, which cannot be faked, so a scenario asks until time has done its work. */
export async function eventually(what: string, holds: () => unknown): Promise<void> {
  const deadline = Date.now() + patienceMs;
  while (!(await holds())) {
    expectThat(Date.now() < deadline, `${what} had not happened after ${patienceMs} ms`);
    await sleep(20);
  }
}
