// A guard that rewrites can make what an earlier one forbids: taking the tag out of "Project <x>Heron" joins a banned
// term up. So the guards before the last one that may rewrite look again, at the text that leaves.
import type { Complete } from "@llayer/core";
import type { Guard, LiveCheck } from "../guard.js";
import type { Inspection } from "./inspection.js";
import { liveStage, openCheck } from "./live-stage.js";
import { wholeStage } from "./whole-stage.js";

interface Station {
  readonly guard: Guard;
  readonly check: LiveCheck | undefined;
}

/** Puts the output guards around `next`. The first lies nearest to the provider, so that it sees the reply first. */
export function guardOutput(next: Complete, guards: readonly Guard[], inspection: Inspection): Complete {
  const stations = guards.map((guard) => ({ guard, check: openCheck(guard, inspection) }));
  let guarded = next;
  for (const { guard, check } of stations) {
    if (check) guarded = liveStage(guarded, guard, check, inspection, "first");
    if (guard.output) guarded = wholeStage(guarded, guard, inspection, "first");
  }
  const enforced = stations.filter(({ guard }) => !guard.reportOnly);
  const repeated = enforced.slice(0, Math.max(0, enforced.map(mayRewrite).lastIndexOf(true)));
  for (const { guard, check } of repeated) {
    if (check) guarded = liveStage(guarded, guard, check, inspection, "second");
    if (guard.output) guarded = wholeStage(guarded, guard, inspection, "second");
  }
  // The second look may rewrite in its turn. Whatever that makes is blocked, or there would be no end.
  for (const { guard, check } of repeated.some(mayRewrite) ? enforced : []) {
    if (check) guarded = liveStage(guarded, guard, check, inspection, "last");
  }
  return guarded;
}

function mayRewrite({ guard, check }: Station): boolean {
  return guard.output !== undefined || (check?.rules !== undefined && check.rewrites !== false);
}
