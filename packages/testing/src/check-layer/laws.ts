const titles = {
  1: "Same answer",
  2: "Events add up",
  3: "Nothing twice",
  4: "The caller's trouble is not the provider's",
  5: "Nothing is left",
  6: "Nothing is changed",
  7: "Errors keep their identity",
  8: "Bad options fail at once",
  9: "Only what a layer changes is changed",
};

export type Law = keyof typeof titles;

export function breach(law: Law, problem: string, cause?: unknown): Error {
  return new Error(`law ${law} (${titles[law]}) is broken: ${problem}`, cause === undefined ? undefined : { cause });
}

export function demand(holds: boolean, law: Law, problem: string, cause?: unknown): void {
  if (!holds) throw breach(law, problem, cause);
}
