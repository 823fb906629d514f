import { type Call, type ChatRequest, type Complete, type Completion, defineLayer, type Layer } from "@llayer/core";
import { abortable, accepts, checkOptions, isChatRequest, notify, refuseUnread, scanReply } from "@llayer/core/kit";
import { withDetectors } from "./detect-reply.js";
import { type Finder, loadFinder } from "./finder.js";
import { hideMessages } from "./hide-messages.js";
import { type PiiOptions, redactOptionRules } from "./options.js";
import { hidingRule, placeholderSource } from "./reply-rule.js";
import { blocked, maskOf } from "./stand-ins.js";

/**
 * Keeps personal data from everything beneath it, and puts it back in the reply.
 *
 * @example
 * const complete = pii()(openai()); // the provider reads "Write to <EMAIL_1>", and the caller reads the address
 */
export function pii(options: PiiOptions = {}): Layer {
  checkOptions("pii", options, { ...redactOptionRules(options), output: accepts.boolean });
  const settings = { ...options, mode: options.mode ?? "placeholder" };
  let loaded: Finder | undefined;

  return defineLayer("pii", (next: Complete) => async (request: ChatRequest, call?: Call): Promise<Completion> => {
    call?.signal?.throwIfAborted();
    if (!isChatRequest(request)) throw new TypeError('pii: the request needs a list of "messages".');
    loaded ??= await abortable(loadFinder(settings), call?.signal);
    refuseUnread("pii", request);
    const { prompt, values, counts } = await hideMessages(request, loaded, settings, call?.signal);
    call?.signal?.throwIfAborted();
    report(call, settings.mode === "block" ? "blocked" : "hidden", "request", counts);
    if (settings.mode === "block" && counts.size > 0) throw blocked("request", counts.keys());
    const hidden = counts.size > 0 ? prompt : request;
    if (values.size === 0 && !settings.output) return next(hidden, call);
    return readReply(next, hidden, call, { settings, finder: loaded, values });
  });
}

async function readReply(
  next: Complete,
  request: ChatRequest,
  call: Call | undefined,
  { settings, finder, values }: { settings: PiiOptions; finder: Finder; values: ReadonlyMap<string, string> },
): Promise<Completion> {
  const { output = false, detectors = [] } = settings;
  const reader = output && detectors.length > 0 ? withDetectors(next, finder, detectors) : { next, finder };
  const standIns = placeholderSource(values);
  const counts = new Map<string, number>();
  const asItWas = (placeholder: string): string => values.get(placeholder) ?? placeholder;
  const asJson = (placeholder: string): string => JSON.stringify(asItWas(placeholder)).slice(1, -1);

  const result = await scanReply(reader.next, request, call, {
    hides: output,
    rules(channel, pass) {
      const restore = channel === "text" && request.responseFormat?.type === "json" ? asJson : asItWas;
      if (!output) return [{ ...standIns, replace: restore }];
      const hide = (type: string): string => {
        if (settings.mode === "block") {
          report(call, "blocked", "reply", new Map([[type, 1]]));
          throw blocked("reply", [type]);
        }
        if (pass === "result") counts.set(type, (counts.get(type) ?? 0) + 1);
        return maskOf(type);
      };
      return [hidingRule(standIns, reader.finder, restore, hide)];
    },
  });
  report(call, "hidden", "reply", counts);
  return result;
}

function report(call: Call | undefined, type: string, where: string, counts: ReadonlyMap<string, number>): void {
  if (counts.size > 0) notify(call?.onNote, { layer: "pii", type, where, counts: Object.fromEntries(counts) });
}
