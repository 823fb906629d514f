import {
  type Call,
  type ChatRequest,
  type Complete,
  type Completion,
  completion,
  defineLayer,
  type Layer,
  type Message,
} from "@llayer/core";
import {
  accepts,
  checkOptions,
  emitEvents,
  isChatRequest,
  isMalformedReply,
  judgeAttempts,
  liesBeneath,
  notify,
  stepsOf,
  storingAccepted,
  tallyAttempt,
  totalsOf,
  withSource,
} from "@llayer/core/kit";
import { type Envelope, envelopeOf } from "./envelope.js";
import type { Infer } from "./infer.js";
import { invalidOutput } from "./invalid-output.js";
import { judgeOnlyAttempt } from "./live-attempt.js";
import { ask, type Mode, mayHinderTools, stepDown } from "./modes.js";
import { withObjectEvents } from "./object-events.js";
import { readSchema } from "./read-schema.js";
import type { Schema, SchemaReader } from "./schema.js";
import { correction, judgeReply, placesOf, type Verdict } from "./verdict.js";

export interface StructuredOptions {
  /** The most replies to ask for, the first included. Default: 3. */
  readonly attempts?: number;
  /**
   * How the model learns the schema: by `responseFormat` ("native"), a forced tool call ("tool") or a system message
   * ("prompt"). "auto" sends the first and the last, and steps down when a provider refuses. Default: "auto".
   */
  readonly mode?: "auto" | "native" | "tool" | "prompt";
}

/** The accepted reply and its validated value. `usage` and `cost` are those of all attempts. */
export type StructuredCompletion<Output> = Completion & { readonly object: Output };

interface Plan extends Envelope, Required<StructuredOptions> {
  readonly reader: SchemaReader;
  readonly schemaText: string;
}

/**
 * Gives each completion an `object` that fits the schema, or rejects with an `LlmError` of kind "invalid-output".
 *
 * @example
 * const extract = structured(z.object({ city: z.string() }))(openai());
 * const { object } = await extract({ model, messages }); // { city: string }
 */
export function structured<const S extends Schema>(
  schema: S,
  options?: StructuredOptions,
): Layer<StructuredCompletion<Infer<S>>>;
export function structured<Output>(
  schema: Schema<Output>,
  options?: StructuredOptions,
): Layer<StructuredCompletion<Output>>;
export function structured(schema: Schema, options: StructuredOptions = {}): Layer<StructuredCompletion<unknown>> {
  checkOptions("structured", options, {
    attempts: accepts.integer(1),
    mode: accepts.oneOf("auto", "native", "tool", "prompt"),
  });
  const { attempts = 3, mode = "auto" } = options;
  const reader = readSchema(schema);
  const envelope = envelopeOf(reader.jsonSchema);
  const plan: Plan = { ...envelope, attempts, mode, reader, schemaText: JSON.stringify(envelope.schema) };
  const layer: Layer<StructuredCompletion<unknown>> = (next) =>
    storingAccepted(next, (request, call) => answer(plan, next, request, call));
  return defineLayer("structured", layer);
}

async function answer(
  plan: Plan,
  next: Complete,
  request: ChatRequest,
  call: Call | undefined,
): Promise<StructuredCompletion<unknown>> {
  if (!isChatRequest(request)) throw new TypeError("structured: the request must have a list of messages.");
  const attempt = attemptsAt(plan, next, request, call);
  const earlier: Completion[] = [];
  const corrections: Message[] = [];
  for (;;) {
    const { reply, verdict, toolName } = await attempt(earlier, corrections);
    const number = earlier.length + 1;
    if (!("fault" in verdict)) {
      if (verdict.repaired) notify(call?.onNote, { layer: "structured", type: "repaired", attempt: number });
      if (call?.onEvent) await emitEvents([{ type: "object", value: verdict.value }], call);
      return { ...withTotals(reply, earlier), ...loopFieldsOf([...earlier, reply]), object: verdict.value };
    }
    notify(call?.onNote, { layer: "structured", type: "rejected", attempt: number, code: verdict.fault });
    if (verdict.isFinal || number >= plan.attempts) {
      const detail = `${placesOf(verdict, plan.schemaText)} Attempts made: ${number}.`;
      throw invalidOutput("structured", verdict.fault, detail, withTotals(reply, earlier));
    }
    earlier.push(reply);
    corrections.push(
      // Without what its tools have returned, a loop beneath would run them again.
      ...stepsOf(reply).map((message) => withSource(message, "step")),
      ...correction(reply, toolName, verdict, plan.isWrapped).map((message) => withSource(message, "correction")),
    );
  }
}

type Attempt = (
  earlier: readonly Completion[],
  corrections: readonly Message[],
) => Promise<{ reply: Completion; verdict: Verdict; toolName: string | undefined }>;

/** Each attempt gets one judged reply. A refused mode gives none, so stepping down is not an attempt. */
function attemptsAt(plan: Plan, next: Complete, given: ChatRequest, call: Call | undefined): Attempt {
  const attempts = plan.attempts === 1 ? judgeOnlyAttempt(call) : judgeAttempts(call);
  let mode: Mode = plan.mode;
  const attempt: Attempt = async (earlier, corrections) => {
    const hasRunTools = earlier.some((reply) => stepsOf(reply).length > 0);
    // The tools get their chance first. A re-ask is held to the schema.
    const asking = mode === "auto" && earlier.length === 0 && mayHinderTools(next, given) ? "prompt" : mode;
    const { request, toolName } = ask(hasRunTools ? unforced(given) : given, asking, plan.schema, plan.schemaText);
    let tally: ReturnType<typeof tallyAttempt> | undefined;
    const tallied: Complete = (sent, inner) => {
      tally = tallyAttempt(sent, inner);
      return next(sent, tally.call);
    };
    let verdict: Verdict = { fault: "no-json" };
    let hasReply = false;
    try {
      const { result } = await attempts.judge(
        withObjectEvents(tallied, { toolName, isWrapped: plan.isWrapped, earlier }),
        { ...request, messages: [...request.messages, ...corrections] },
        async (reply) => {
          hasReply = true;
          verdict = await judgeReply(reply, toolName, plan.reader, plan.isWrapped);
          return !("fault" in verdict);
        },
      );
      return { reply: result, verdict, toolName };
    } catch (error) {
      attempts.throwIfCallerFailed();
      if (hasReply || !attempts.canRepeat()) throw error;
      // A loop beneath has told the model already, and would run its tools again.
      if (isMalformedReply(error) && earlier.length + 1 < plan.attempts && !liesBeneath(next, ["toolLoop"])) {
        return { reply: { ...completion([]), ...tally?.ofFailure(error) }, verdict: { fault: "malformed" }, toolName };
      }
      const lower = plan.mode === "auto" && stepDown(asking, error, given);
      if (!lower) throw error;
      notify(call?.onNote, { layer: "structured", type: "mode-changed", mode: lower });
      mode = lower;
      return attempt(earlier, corrections);
    }
  };
  return attempt;
}

function unforced(request: ChatRequest): ChatRequest {
  const { toolChoice, ...rest } = request;
  return toolChoice === "auto" || toolChoice === "none" ? request : rest;
}

/** A tool loop's `messages` and `steps`, with those of the attempts whose replies were rejected. */
function loopFieldsOf(replies: readonly Completion[]): { messages: Message[]; steps: number } | undefined {
  const last = replies.at(-1);
  if (!last || !("messages" in last && Array.isArray(last.messages))) return undefined;
  const steps = replies.reduce((sum, reply) => sum + ("steps" in reply ? Number(reply.steps) : 1), 0);
  return { messages: [...replies.slice(0, -1).flatMap(stepsOf), ...last.messages], steps };
}

function withTotals(reply: Completion, earlier: readonly Completion[]): Completion {
  if (earlier.length === 0) return reply;
  const { usage: _usage, cost: _cost, cached, ...rest } = reply;
  const { usage, cost } = totalsOf([...earlier, reply]);
  const wasAllCached = cached && earlier.every((each) => each.cached);
  return { ...rest, ...(usage && { usage }), ...(cost !== undefined && { cost }), ...(wasAllCached && { cached }) };
}
