import { type Call, type ChatRequest, isLlmError } from "@llayer/core";
import { partsOf, unsupportedRequest } from "@llayer/core/kit";
import { originOf } from "../format/origin.js";
import { isSameJson, merge, only, valueAt, without } from "../format/paths.js";
import { correctedPaths } from "../format/settings.js";
import { hasMarks, isAsked, mapMarks, survey } from "../format/survey.js";
import type { WireFormat } from "../format/wire-format.js";
import { stringifyExact } from "../reply/exact-json.js";
import { asRecord } from "../reply/fields.js";
import type { Adapter, CheckedRequest, EncodeContext, Encoded, NativeRoute } from "./provider.js";

/** A request that is ready to post. With a `format`, the caller speaks it, and the reply is read with nothing lost. */
export type Planned = Encoded & { readonly format?: WireFormat };

interface Target {
  readonly adapter: Adapter;
  readonly context: EncodeContext;
  readonly call: Call | undefined;
  /** The adapter's own encoding of the common fields, with its corrections for each model. */
  translate(request: ChatRequest, context?: EncodeContext): Encoded;
}

// Where a router records the targets that a call has been to.
const visitsKey = Symbol.for("llayer.router.visits");
const anyAddress = new URL("http://localhost/");

interface Plan {
  readonly first: Planned;
  /** What to ask a host that has refused the first with these words, if anything. */
  second?(refusal: string): Planned | undefined;
  /** The first is as the client wrote it, so if both are refused, its refusal is the one that the client understands. */
  readonly keepsFirstError?: boolean;
}

/** Not every host of a format takes these, and the adapters' own encodings do without them. */
const unportableWords = ["developer", "strict"];

/** Decides how a request goes to one adapter. */
export function plan(request: CheckedRequest, target: Target): Plan {
  const { adapter, context, call } = target;
  const refuse = (name: string, reason: string): never => {
    throw unsupportedRequest(adapter.name, `\`${name}\` ${reason}`);
  };
  if (request.purpose) refuse(request.purpose, "can be answered only by the client's own host");
  const parts = request.messages.flatMap(({ content }) => (typeof content === "string" ? [] : content));
  if (parts.some((part) => "stored" in part && part.stored && part.stored.provider !== adapter.name)) {
    refuse("stored", "names a file that is kept at another provider");
  }
  if (!hasMarks(request)) return { first: target.translate(request) };

  const route = request.native && adapter.speaks?.(request, context);
  const written = request.native ? undefined : adapter.marks?.(request, context);
  const { hints, needs, stored, hasRemainder } = survey(request, written);
  const isSpare = originOf(call)?.hasOwnHost === true || (call !== undefined && visitsKey in call);
  if (stored[0] !== undefined && (isSpare || !route)) refuse(stored[0], "is kept at another provider");

  function noteHints(reason: string): void {
    const passed = request.providerOptions?.[adapter.name] ?? {};
    for (const hint of hints) if (!Object.hasOwn(passed, hint)) context.omit(hint, reason);
  }
  function translated(reason: string): Planned {
    noteHints(reason);
    return target.translate(mapMarks(request, (mark) => (mark.format === written ? mark : undefined)));
  }

  if (!route) {
    if (needs[0] !== undefined) refuse(needs[0], "is part of the question, and this target cannot take it");
    return { first: translated("this target speaks another format") };
  }
  const isOtherModel = request.model !== request.native?.spelling?.model;
  const isAsking = needs.length + stored.length > 0;
  // Signatures that came back in a seal are known only to the adapter's own encoding.
  const isSealed = request.messages.some(({ content }) => partsOf(content).some((part) => part.opaque));
  if (!isAsking && (isSealed || (isOtherModel && !hasRemainder))) {
    return { first: translated("the history was made by another target") };
  }
  const first = natively(request, route, target, isOtherModel || route.needsCorrections === true);
  const reason = "this target refused the request with it";
  function second(): Planned {
    if (!route || !isAsking) return translated(reason);
    noteHints(reason);
    return natively(onlyTheQuestion(request), route, target, true);
  }
  if (hasRemainder && (isSpare || isOtherModel)) return { first, second };
  const isCorrectable = (refusal: string): boolean =>
    correctableWords(request, first, route.format, target).some((word) => refusal.includes(word));
  return { first, second: (refusal) => (isCorrectable(refusal) ? second() : undefined), keepsFirstError: true };
}

/** The names of what a request has, and the adapter's own encoding would change. */
function correctableWords(request: ChatRequest, sent: Planned, format: WireFormat, target: Target): string[] {
  const ignore = (): void => {};
  const corrected = corrections(request, format, {
    ...target,
    context: { ...target.context, omit: ignore, adjust: ignore },
  });
  const settings = correctedPaths(format.table)
    .map((path) => path.split("."))
    .filter((path) => corrected && valueAt(sent.body, path) !== undefined)
    .filter((path) => !isSameJson(valueAt(sent.body, path), valueAt(corrected?.body, path)));
  const json = stringifyExact(sent.body);
  return [
    ...settings.flatMap((path) => path.slice(-1)),
    ...unportableWords.filter((word) => json.includes(`"${word}"`)),
  ];
}

function onlyTheQuestion(request: ChatRequest): ChatRequest {
  const { native } = request;
  const asked = mapMarks(request, (mark, role) => (isAsked(mark, role) || !mark.fields ? mark : undefined));
  if (!native) return asked;
  const hints = native.hints ?? [];
  return {
    ...asked,
    native: { ...native, settings: without(native.settings ?? {}, hints), fields: without(native.fields ?? {}, hints) },
  };
}

function natively(request: ChatRequest, route: NativeRoute, target: Target, isCorrected: boolean): Planned {
  const { format, givesUsage, needsCorrections, ...outgoing } = route;
  const { stream } = target.context;
  let body = format.writeRequest(request);
  const corrected = isCorrected ? corrections(request, format, target) : undefined;
  if (corrected) {
    const paths = correctedPaths(format.table);
    body = merge(without(body, paths), only(asRecord(corrected.body), paths));
  }
  body = format.address(anyAddress, { ...body, ...originOf(target.call)?.streamFields }, request, stream).body;
  if (stream && !givesUsage) body = format.askUsage?.(body) ?? body;
  return { ...outgoing, body, format };
}

/** The adapter's own encoding, of which only the settings are wanted, so only they are reported. */
function corrections(request: ChatRequest, format: WireFormat, { context, translate }: Target): Encoded | undefined {
  const isSetting = (name: string): boolean => /^(maxTokens|temperature|topP|stop|seed|reasoning)/.test(name);
  const told: EncodeContext = {
    ...context,
    format: format.name,
    omit: (name, reason) => (isSetting(name) ? context.omit(name, reason) : undefined),
    adjust: (name, reason) => (isSetting(name) ? context.adjust(name, reason) : undefined),
  };
  const { model, maxTokens, temperature, topP, stop, seed, reasoning, tools, toolChoice } = request;
  const settings = { model, maxTokens, temperature, topP, stop, seed, reasoning };
  try {
    return translate(
      { ...settings, ...(tools && { tools, toolChoice }), messages: [{ role: "user", content: "?" }] },
      told,
    );
  } catch (error) {
    if (isLlmError(error)) return undefined; // the host will say what it makes of the client's own settings
    throw error;
  }
}
