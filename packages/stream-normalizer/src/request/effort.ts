const efforts = ["none", "minimal", "low", "medium", "high", "xhigh", "max"];

/** The effort on offer that is nearest to the one asked for; the lower on a tie. Undefined for an unknown word. */
export function nearestEffort<Effort extends string>(asked: string, offered: readonly Effort[]): Effort | undefined {
  const rank = efforts.indexOf(asked);
  if (rank < 0) return undefined;
  // Someone who asks for a little thinking is not given none.
  const candidates = offered.filter((effort) => effort !== "none" || asked === "none");
  const distance = (effort: Effort): number => Math.abs(efforts.indexOf(effort) - rank + 0.1);
  return candidates.sort((a, b) => distance(a) - distance(b))[0];
}
