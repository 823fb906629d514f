import { type ChatRequest, type Complete, type Completion, defineLayer, explain, type Layer } from "@llayer/core";
import { accepts, checkOptions, metered, refuseUnread, sharingHiddenValues, storingAccepted } from "@llayer/core/kit";
import type { Guard, InputGuard, OutputGuard } from "../guard.js";
import { guardList } from "./guard-list.js";
import { parsesJson } from "./in-json.js";
import { Inspection } from "./inspection.js";
import { guardOutput } from "./output-stages.js";
import { requests, runChecks } from "./run-checks.js";

export interface GuardrailsOptions {
  /** Guards on the request, in the order in which they apply. Default: none. */
  readonly input?: readonly InputGuard[];
  /** Guards on the reply, in the order in which they apply. Default: none. */
  readonly output?: readonly OutputGuard[];
}

const guards = accepts.list({ ...accepts.either(accepts.function, accepts.object), expected: "a guard" });

/**
 * Checks what goes to a model and what comes back. A block is an `LlmError` of kind "blocked", whose `code` is the
 * guard's name.
 *
 * @example
 * const complete = guardrails({ input: [maxLength(20_000), injection()], output: [noSecrets()] })(openai());
 */
export function guardrails(options: GuardrailsOptions): Layer {
  checkOptions("guardrails", options, { input: guards, output: guards });
  const input = guardList("input", options.input);
  const output = guardList("output", options.output);

  return defineLayer("guardrails", (next) => {
    const beneath = explain(next);
    const [provider, isParsed] = [beneath.provider, parsesJson(beneath)];
    const guarded: Complete = (request, call) => {
      try {
        call?.signal?.throwIfAborted();
        if (input.length > 0) refuseUnread("guardrails", request);
        const inspection = new Inspection(request, call, provider, isParsed);
        const checked = runChecks(requests, input, request, inspection);
        if (checked instanceof Promise) return checked.then(() => send(next, output, inspection));
        return send(next, output, inspection);
      } catch (error) {
        return Promise.reject(error);
      }
    };
    return storingAccepted(next, output.some((guard) => guard.output) ? sharingHiddenValues(next, guarded) : guarded);
  });
}

function send(next: Complete, output: readonly Guard[], inspection: Inspection): Promise<Completion> {
  inspection.call?.signal?.throwIfAborted();
  if (inspection.request.purpose) return next(inspection.request, inspection.call);
  inspection.side = "output";
  for (const guard of output) inspection.adopt(prepared(guard, inspection));
  const guarded = output.length > 0 ? guardOutput(metered(next), output, inspection) : next;
  return guarded(inspection.request, inspection.call);
}

function prepared(guard: Guard, inspection: Inspection): ChatRequest {
  const { request } = inspection;
  try {
    return guard.prepare ? requests.readRewrite(guard.prepare(request, inspection.contextOf(guard)), request) : request;
  } catch (error) {
    inspection.failed(guard, error);
    return request;
  }
}
