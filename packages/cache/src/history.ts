import type { Explanation } from "@llayer/core";

/** History or facts that are added beneath a cache are missing from its key, so one person would get another's answer. */
export function refuseHistoryBeneath(layer: string, { layers, targets = [] }: Explanation): void {
  const adder = layers.find((name) => name === "conversation" || name === "longTermMemory");
  if (adder) {
    throw new TypeError(
      `${layer} is outside ${adder}, so one person would get another's answers. List ${adder} before ${layer}.`,
    );
  }
  for (const target of targets) refuseHistoryBeneath(layer, target);
}
