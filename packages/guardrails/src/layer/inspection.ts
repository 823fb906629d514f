import { type Call, type ChatRequest, isLlmError, LlmError, type Message } from "@llayer/core";
import { notify, sourceOf, withSource } from "@llayer/core/kit";
import type { Finding, Guard, LiveContext } from "../guard.js";
import type { Side } from "./guard-list.js";

/** A fault in a guard's answer. Its message is ours and quotes no text, so a note may carry it. */
export class GuardFault extends Error {
  override readonly name = "GuardFault";
}

/** A guard sees a reply again when a later guard may have changed it. */
export type Look = "first" | "second" | "last";

/** One call's way through the guards: what they see, and what follows from their decisions. */
export class Inspection {
  side: Side = "input";
  /** Set by the first block, which stands even if a guard catches it. */
  refusal: LlmError | undefined;
  /** How many times a guard has changed the reply. */
  changes = 0;
  /** What `changes` was when each guard last judged the whole reply. */
  readonly changesSeenBy = new Map<Guard, number>();
  private readonly contexts = new Map<Guard, LiveContext>();
  private noted: Map<Guard, Set<string>> | undefined;

  request: ChatRequest;
  readonly call: Call | undefined;
  /** A layer beneath asks for JSON, which the request does not show here. */
  readonly isParsed: boolean;
  private readonly provider: string | undefined;

  constructor(request: ChatRequest, call: Call | undefined, provider: string | undefined, isParsed: boolean) {
    this.isParsed = isParsed;
    this.request = request;
    this.call = call;
    this.provider = provider;
  }

  /** Goes on with a rewritten request. A message that stands where a layer's own stood is still that layer's. */
  adopt(request: ChatRequest): void {
    const old = this.request.messages;
    const hasMarks = request.messages !== old && old.some(sourceOf) && rolesOf(request.messages) === rolesOf(old);
    const marked = (message: Message, at: number): Message => withSource(message, sourceOf(old[at] ?? message));
    this.request = hasMarks ? { ...request, messages: request.messages.map(marked) } : request;
  }

  contextOf(guard: Guard): LiveContext {
    const known = this.contexts.get(guard);
    if (known) return Object.assign(known, { request: this.request });
    const context: LiveContext = {
      request: this.request,
      call: this.call,
      signal: this.call?.signal,
      provider: this.provider,
      block: (finding) => this.block(guard, finding),
      rewrote: (finding) => this.note(guard, guard.reportOnly ? "flagged" : "rewritten", finding),
      flag: (finding) => this.note(guard, "flagged", finding),
    };
    this.contexts.set(guard, context);
    return context;
  }

  /** Throws, unless the guard only reports or fails open. */
  failed(guard: Guard, error: unknown): void {
    this.call?.signal?.throwIfAborted();
    if (this.refusal) throw this.refusal;
    const reason = error instanceof GuardFault ? error.message : `The guard threw ${nameOf(error)}.`;
    this.note(guard, "failed", { reason });
    if (guard.reportOnly || guard.failOpen) return;
    const message = `The guard "${guard.name}" failed, so the ${this.subject()} was blocked. ${reason}`;
    this.refusal = new LlmError("blocked", message, { code: guard.name, cause: error });
    throw this.refusal;
  }

  private block(guard: Guard, finding: Finding): void {
    this.note(guard, guard.reportOnly ? "flagged" : "blocked", finding);
    if (guard.reportOnly) return;
    const message = `The guard "${guard.name}" blocked the ${this.subject()}: ${finding.reason}`;
    this.refusal ??= new LlmError("blocked", message, { code: guard.name });
    throw this.refusal;
  }

  private subject(): string {
    return this.side === "input" ? "request" : "reply";
  }

  private note(guard: Guard, type: string, { reason, risk }: Finding): void {
    if (!this.call?.onNote) return;
    // A streamed reply is scanned twice, as events and as the result, and must give the notes of an unstreamed one.
    const key = `${this.side} ${type} ${reason}`;
    this.noted ??= new Map();
    const keys = this.noted.get(guard) ?? new Set();
    if (keys.has(key)) return;
    this.noted.set(guard, keys.add(key));
    const score = risk === undefined ? undefined : { risk };
    notify(this.call.onNote, { layer: "guardrails", type, guard: guard.name, side: this.side, reason, ...score });
  }
}

function rolesOf(messages: readonly Message[]): string {
  return messages.map(({ role }) => role).join();
}

/** Never the message, which may quote the text. */
function nameOf(error: unknown): string {
  if (isLlmError(error)) return `LlmError (${error.kind})`;
  return error instanceof Error ? error.name : `a value of type ${typeof error}`;
}
