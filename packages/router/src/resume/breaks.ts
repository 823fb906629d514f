import type { Call } from "@llayer/core";

// Registered, for duplicate installs.
const breaksKey = Symbol.for("llayer.router.breaks");
type CountingCall = Call & { readonly [breaksKey]?: Map<unknown, number> };

const breaksForgiven = 1;

/** Lets the routers beneath count, across the attempts of one call, whose stream has broken. */
export function countingBreaks(call: Call): CountingCall {
  return { ...call, [breaksKey]: new Map() };
}

export function countBreak(call: CountingCall | undefined, target: unknown): void {
  const breaks = call?.[breaksKey];
  breaks?.set(target, (breaks.get(target) ?? 0) + 1);
}

/** A target may finish its own answer once. After a second break, the spares go first. */
export function soundFirst<Target>(call: CountingCall | undefined, targets: readonly Target[]): readonly Target[] {
  const breaks = call?.[breaksKey];
  if (!breaks?.size) return targets;
  const isSound = (target: Target): boolean => (breaks.get(target) ?? 0) <= breaksForgiven;
  return [...targets.filter(isSound), ...targets.filter((target) => !isSound(target))];
}
