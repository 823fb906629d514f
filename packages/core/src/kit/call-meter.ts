import type { Call, Complete } from "../call.js";
import type { ChatRequest, StreamEvent, Usage } from "../chat.js";
import { classify } from "../errors/classify.js";
import { isLlmError } from "../errors/llm-error.js";
import { estimateTokens } from "../tokens.js";
import { isChatRequest } from "./content.js";
import { extend } from "./extend.js";
import { isRecord } from "./json.js";
import { type Ending, endingOfAbort, longReplyTokens, unseenOutput } from "./unseen-output.js";
import { meterUsage } from "./usage-meter.js";
import { watchCall } from "./watch.js";

type Tokens = Pick<Usage, "inputTokens" | "outputTokens">;

interface Counting {
  /** True: a call that is left counts its whole output limit. False: only what was seen. Default: what it may have used. */
  readonly chargeUnseen?: boolean | undefined;
  /** The output limit of a request that has no `maxTokens`. */
  readonly maxTokens?: number | undefined;
  /** What an attempt that is still running counts as. Default: as one that is left. */
  readonly ifRunning?: (request: ChatRequest) => Tokens;
}

/** Asked before each attempt beneath a meter, with that attempt's call. It may delay the attempt, or refuse it. */
type Admit = (call: Call | undefined) => Promise<void> | undefined;

/** What a call used, with the attempts beneath it whose replies were thrown away. */
export interface CallMeter {
  /** The call to pass beneath. */
  readonly call: Call;
  /** Asks the meters above whether this attempt may be made. Undefined where none of them wants to be asked. */
  admitted(): Promise<void> | undefined;
  /** The result's usage, or an estimate. Undefined where it is cached or canned. */
  succeeded(result: unknown): Usage | undefined;
  /** An estimate of the input and the output seen. Undefined where the call was refused. */
  failed(error: unknown): Usage | undefined;
  /** The call was never made. */
  skipped(): undefined;
  /** What the provider may have counted, for all attempts. One that is still running counts as left. */
  tokens(counting: Counting): Tokens;
}

/** Travels down with the call, so that each meter finds the one above. */
interface Link {
  readonly above: Link | undefined;
  readonly owner: object | undefined;
  readonly beneath: CallMeter["tokens"][];
  /** This meter's and those of the meters above. */
  readonly admits: readonly Admit[] | undefined;
}

interface Outcome {
  readonly usage: Usage | undefined;
  readonly at: number;
  /** Absent where the provider gave its final count. */
  readonly ending?: Ending | undefined;
  readonly wasCut?: boolean;
}

const leastReasoningTokens = 200;
const neverMade: Outcome = { usage: undefined, at: 0 };
const linkField = Symbol.for("llayer.meter");
type Linked = Call & { readonly [linkField]?: Link };

/** `owner` is the layer that counts. A call that comes through it a second time, as for a summary, is counted once. */
export function meterCall(
  request: unknown,
  given: Linked | undefined,
  inputTokens?: () => number,
  owner?: object,
  admit?: Admit,
): CallMeter {
  const chat = isChatRequest(request) ? request : undefined;
  const isCount = chat?.purpose === "count";
  const listener = given?.onEvent;
  const seen = meterUsage(inputTokens ?? (() => (chat ? estimateTokens(chat) : 0)));
  const unseen = unseenOutput(listener !== undefined);
  const above = given?.[linkField];
  const link: Link = { above, owner, beneath: [], admits: admit ? [...(above?.admits ?? []), admit] : above?.admits };
  let outcome: Outcome | undefined;
  let isAdmitted = true;

  function onEvent(event: StreamEvent): void | Promise<void> {
    seen.observe(event);
    // Timing is left to the meter nearest to the provider.
    if (link.beneath.length > 0) return listener?.(event);
    unseen.observe(event);
    const pending = listener?.(event);
    if (!pending || typeof pending.then !== "function") return;
    const since = Date.now();
    return pending.then(() => unseen.heldUp(Date.now() - since));
  }
  const watch = watchCall(listener ? extend(given, { onEvent }) : given);

  /** A stream's error event or 500 is no refusal, if the model has had time to reason before it. */
  function failedWhileReasoning(error: unknown): boolean {
    if (!(chat && listener)) return false;
    const { kind, status = 0 } = classify(error);
    return (
      kind === "server" && status <= 500 && unseen.tokens(chat, { how: "broken" }, Date.now()) >= leastReasoningTokens
    );
  }

  function outcomeOfFailure(error: unknown, callerFailed: boolean): Outcome {
    const usage = isCount ? undefined : seen.ofFailure(error, callerFailed || failedWhileReasoning(error));
    const at = Date.now();
    if (!listener && isLlmError(error) && error.partial?.usage) return { usage, at };
    if (callerFailed) return { usage, at, ending: endingOfAbort(given?.signal?.reason) };
    const { kind, code } = classify(error);
    if (kind === "invalid-output" && unseen.isCounted()) return { usage, at };
    // An unstreamed reply that was cut or unreadable had been written in full.
    const mayGoOn = kind === "timeout" || (!listener && (kind !== "network" || code === "cut-off"));
    return { usage, at, ending: { how: mayGoOn ? "left" : "broken" } };
  }

  function ownTokens({ usage, at, ending, wasCut }: Outcome, { chargeUnseen, maxTokens }: Counting): Tokens {
    if (!(usage && chat && ending) || chat.purpose === "embed" || chargeUnseen === false)
      return usage ?? { inputTokens: 0, outputTokens: 0 };
    const limit = chat.maxTokens && chat.maxTokens > 0 ? chat.maxTokens : maxTokens;
    const isWhole = wasCut
      ? limit === chat.maxTokens && limit !== undefined
      : chargeUnseen && ending.how !== "answered";
    const most = isWhole ? (limit ?? longReplyTokens) : usage.outputTokens + unseen.tokens(chat, ending, at);
    const outputTokens = Math.max(usage.outputTokens, Math.min(most, limit ?? most));
    return { inputTokens: usage.inputTokens, outputTokens: outputTokens * (chat.native?.choices ?? 1) };
  }

  async function askAbove(admits: readonly Admit[]): Promise<void> {
    isAdmitted = false;
    try {
      for (const each of admits) await each(given);
    } catch (error) {
      outcome = neverMade;
      throw error;
    }
    isAdmitted = true;
  }

  function tokens(counting: Counting): Tokens {
    if (chat && !outcome && counting.ifRunning && link.beneath.length === 0) return counting.ifRunning(chat);
    if (!isAdmitted) return ownTokens(neverMade, counting);
    const ended = outcome ?? outcomeOfFailure(undefined, true);
    if (link.beneath.length === 0) return ownTokens(ended, counting);
    const sum = { inputTokens: 0, outputTokens: 0 };
    for (const each of link.beneath.map((count) => count(counting))) {
      sum.inputTokens += each.inputTokens;
      sum.outputTokens += each.outputTokens;
    }
    // A workflow's total may hold calls that no meter saw.
    const stated = ended.usage && !ended.usage.estimated ? ended.usage : sum;
    return stated.inputTokens + stated.outputTokens > sum.inputTokens + sum.outputTokens ? stated : sum;
  }

  if (chat && !isOwnedAbove(above, owner)) above?.beneath.push(tokens);
  return {
    call: extend(watch.call, { [linkField]: link }),
    tokens,
    admitted: () => above?.admits && askAbove(above.admits),
    succeeded(result) {
      const usage = isCount || isFree(result) ? undefined : seen.ofResult(result);
      const wasCut = isRecord(result) && result.finishReason === "length";
      outcome = { usage, at: Date.now(), ending: usage?.estimated ? { how: "answered" } : undefined, wasCut };
      return usage;
    },
    skipped() {
      outcome = neverMade;
    },
    failed(error) {
      outcome = outcomeOfFailure(error, watch.callerFailed());
      return outcome.usage;
    },
  };
}

/**
 * For a layer that may throw a reply away or ask again: the budgets and token limits above still count what `next` used.
 *
 * @example
 * const reply = await metered(next)(request, call);
 * if (isForbidden(reply)) throw new LlmError("blocked", "The reply was refused.");
 */
export function metered<Req, Res>(next: Complete<Req, Res>): Complete<Req, Res> {
  async function measure(request: Req, call: Call): Promise<Res> {
    const meter = meterCall(request, call);
    const admission = meter.admitted();
    if (admission) await admission;
    try {
      const result = await next(request, meter.call);
      meter.succeeded(result);
      return result;
    } catch (error) {
      meter.failed(error);
      throw error;
    }
  }
  return (request, call) => (call && linkField in call ? measure(request, call) : next(request, call));
}

function isOwnedAbove(link: Link | undefined, owner: object | undefined): boolean {
  return owner !== undefined && link !== undefined && (link.owner === owner || isOwnedAbove(link.above, owner));
}

/** From a cache, or canned: no provider was paid. */
function isFree(result: unknown): boolean {
  if (!isRecord(result)) return false;
  return result.cached === true || (result.degraded === true && (result.cost === 0 || result.usage === undefined));
}
