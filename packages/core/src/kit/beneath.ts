import { type Lineage, lineageOf } from "../explain.js";

/** Whether a layer or a provider of one of these names lies beneath a function, with none of `unlessFirst` above it. */
export function liesBeneath(
  complete: Parameters<typeof lineageOf>[0],
  names: readonly string[],
  unlessFirst: readonly string[] = [],
): boolean {
  function reaches({ layers, provider = "", targets = [] }: Lineage): boolean {
    const first = [...layers, provider].find((name) => names.includes(name) || unlessFirst.includes(name));
    return first === undefined ? targets.some(reaches) : names.includes(first);
  }
  return reaches(lineageOf(complete) ?? { layers: [] });
}

/** What tells the provider beneath a function from another of its name, where its adapter was given a `baseUrl`. */
export function hostBeneath(complete: Parameters<typeof lineageOf>[0]): string | undefined {
  return lineageOf(complete)?.host;
}
