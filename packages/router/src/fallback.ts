import type { ChatRequest, Complete, Completion } from "@llayer/core";
import { accepts, checkOptions, defineRouter } from "@llayer/core/kit";
import { type FailOverPlan, type FallbackOptions, failOver } from "./fail-over.js";
import { readTargets, type Target } from "./target.js";

/**
 * Tries targets in order until one answers, or until output has reached the caller.
 *
 * @example
 * const complete = fallback([
 *   { model: "gpt-6-luna", complete: openai() },
 *   { model: "claude-haiku-5-5", complete: anthropic() },
 * ]);
 */
export function fallback<Req = ChatRequest, Res = Completion>(
  targets: readonly Target<Req, Res>[],
  options: FallbackOptions = {},
): Complete<Req, Res> {
  const ordered = readTargets("fallback", targets);
  checkOptions("fallback", options, { shouldFallBack: accepts.function });
  const plan: FailOverPlan<Req, Res> = { layer: "fallback", shouldFallBack: options.shouldFallBack };
  return defineRouter(
    "fallback",
    ordered.map((target) => target.complete),
    (request: Req, call) => failOver(plan, ordered, request, call),
  );
}
