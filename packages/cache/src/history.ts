import type { Explanation } from "@llayer/core";

/** History that is added beneath a cache is missing from its key, so one person would get another's answer. */
export function refuseHistoryBeneath(layer: string, { layers, targets = [] }: Explanation): void {
  if (layers.includes("conversation")) {
    throw new TypeError(
      `${layer} is outside conversation, so one conversation would get another's answers. List conversation before ${layer}.`,
    );
  }
  for (const target of targets) refuseHistoryBeneath(layer, target);
}
