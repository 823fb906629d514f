import { type Call, type ChatRequest, type Complete, type Completion, defineLayer, type Layer } from "@llayer/core";
import {
  abortable,
  accepts,
  checkOptions,
  hiddenValuesOf,
  isChatRequest,
  notify,
  refuseUnread,
  scanReply,
  scopeOf,
  sourceOf,
} from "@llayer/core/kit";
import { withDetectors } from "./detect-reply.js";
import { type Finder, loadFinder } from "./finder.js";
import { hideMessages } from "./hide-messages.js";
import { type KnownValue, replacerOf } from "./known-values.js";
import { shareFinds } from "./layers-above.js";
import { type PiiOptions, redactOptionRules } from "./options.js";
import { rememberValues } from "./remembered.js";
import { hidingRule, placeholderSource } from "./reply-rule.js";
import { withRoomForPlaceholders } from "./schemas.js";
import { blocked, maskOf } from "./stand-ins.js";
import { rememberThreads } from "./threads.js";

/**
 * Keeps personal data from everything beneath it, and puts it back in the reply.
 *
 * @example
 * const complete = pii()(openai()); // the provider reads "Write to <EMAIL_1>", and the caller reads the address
 */
export function pii(options: PiiOptions = {}): Layer {
  checkOptions("pii", options, {
    ...redactOptionRules(options),
    output: accepts.boolean,
    rememberBy: accepts.either(accepts.text, accepts.function),
    rememberMs: accepts.integer(1),
  });
  const settings = { ...options, mode: options.mode ?? "placeholder" };
  const remembered = rememberValues(options.rememberMs ?? 3_600_000);
  const threads = rememberThreads(options.rememberMs ?? 3_600_000);
  let loaded: Finder | undefined;

  return defineLayer("pii", (next: Complete) => async (request: ChatRequest, call?: Call): Promise<Completion> => {
    call?.signal?.throwIfAborted();
    if (!isChatRequest(request)) throw new TypeError('pii: the request needs a list of "messages".');
    loaded ??= await abortable(loadFinder(settings), call?.signal);
    refuseUnread("pii", request);
    const above = hiddenValuesOf(call);
    const caller = scopeOf(settings.rememberBy, request, call);
    const scope = caller && JSON.stringify([call?.metadata?.tenant, caller]);
    const recalled = scope && remembered.recall(scope);
    const thread = threads.before(request, call);
    const hiddenBefore = new Map([...(recalled || []), ...(thread?.types ?? []), ...(above?.types ?? [])]);
    const { prompt, values, counts, found } = await hideMessages(
      request,
      loaded,
      settings,
      call?.signal,
      hiddenBefore,
      thread,
    );
    if (scope) remembered.keep(scope, found);
    if (above) shareFinds(above, found, loaded, settings, call?.signal);
    if (settings.mode === "block" && counts.size > 0) await refuseNewData(request, counts, loaded, settings, call);
    call?.signal?.throwIfAborted();
    report(call, "hidden", "request", counts);
    const hidden = counts.size > 0 ? withSchemasFitted(prompt, values, found) : request;
    const isRead = values.size > 0 || settings.output;
    const reply = await (isRead
      ? readReply(next, hidden, call, { settings, finder: loaded, values })
      : next(hidden, call));
    if (request.native?.thread) {
      const types = new Map(Array.from(found, ([value, { type }]) => [value, type]));
      threads.keep(request, call, reply, { values, types, lastNumber: thread?.lastNumber });
    }
    return reply;
  });
}

/** What a stored history holds is masked, not refused: its user could never take it back. */
async function refuseNewData(
  request: ChatRequest,
  inAll: ReadonlyMap<string, number>,
  finder: Finder,
  settings: PiiOptions,
  call: Call | undefined,
): Promise<void> {
  const messages = request.messages.filter((message) => (sourceOf(message) ?? "instruction") === "instruction");
  const isAllNew = messages.length === request.messages.length;
  const counts = isAllNew
    ? inAll
    : (await hideMessages({ ...request, messages }, finder, settings, call?.signal)).counts;
  call?.signal?.throwIfAborted();
  report(call, "blocked", "request", counts);
  if (counts.size > 0) throw blocked("request", counts.keys());
}

function withSchemasFitted(
  request: ChatRequest,
  values: ReadonlyMap<string, string>,
  found: ReadonlyMap<string, KnownValue>,
): ChatRequest {
  if (!request.responseFormat?.schema && !request.tools?.length) return request;
  const placeholders = new Map(Array.from(values, ([placeholder, value]) => [value, placeholder]));
  const hide = replacerOf(found, (value, type) => placeholders.get(value) ?? maskOf(type));
  return withRoomForPlaceholders(request, values, hide);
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
