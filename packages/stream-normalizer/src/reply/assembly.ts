import { type Classification, type Completion, completion, type FinishReason, type StreamEvent } from "@llayer/core";
import { eventsOf, extend } from "@llayer/core/kit";
import type { ReplyWriter } from "./decoder.js";
import { draftParts } from "./draft.js";
import { ReplyFault } from "./fault.js";
import { limits } from "./limits.js";
import type { Lossless } from "./lossless.js";
import { tidyUsage } from "./usage.js";

/** Where a reply comes from. */
export interface Origin {
  readonly provider: string;
  readonly issuer: string;
  /** The model that was asked for, in case the reply names none. */
  readonly model?: string;
  /** Set where the caller speaks the reply's format. It then reads the content, in place of the decoder. */
  readonly lossless?: Lossless;
}

/** Thrown by `fail`, and read as an error by the normalizer. */
export class ReportedFailure {
  constructor(
    readonly body: unknown,
    readonly known: Partial<Classification> | undefined,
  ) {}
}

export interface Assembly {
  readonly lossless?: Lossless;
  /** Adds to `events`, if the call streams. */
  send(events: readonly StreamEvent[]): void;
  readonly writer: ReplyWriter;
  /** Written but not yet sent. The reader of this list empties it. */
  readonly events: StreamEvent[];
  /** "finished": the answer is whole. "ended": nothing more will come. */
  state: "open" | "finished" | "ended";
  /** Content has followed a finish reason, so on this stream a finish reason does not prove the answer whole. */
  finishedEarly: boolean;
  /** Marks the start of a chunk. Within one chunk, content and its finish reason may be written in either order. */
  beginChunk(): void;
  partial(): Completion;
  /** The completion. It adds the events for whole tool calls, which only a finished reply has. */
  complete(): Completion;
}

export function assemble(origin: Origin, isStreamed: boolean): Assembly {
  const events: StreamEvent[] = [];
  const emit = isStreamed ? (event: StreamEvent): void => void events.push(event) : undefined;
  const fields: { -readonly [Name in keyof Completion]?: Completion[Name] } = {
    provider: origin.provider,
    model: origin.model,
  };
  const { lossless } = origin;
  const draft = draftParts(origin.issuer, () => fields.id ?? "", onContent, lossless ? undefined : emit);
  const providerData = new Map<string, unknown>();
  let finishedInThisChunk = false;
  let finishedInEarlierChunk = false;

  function onContent(): void {
    if (!finishedInEarlierChunk) return;
    assembly.finishedEarly = true;
    if (assembly.state === "finished" && !finishedInThisChunk) assembly.state = "open";
  }

  function allFields(): typeof fields {
    return providerData.size > 0 ? extend(fields, { providerData: Object.fromEntries(providerData) }) : fields;
  }

  function sendCalls(result: Completion): Completion {
    for (const call of result.toolCalls) {
      emit?.({ type: "tool-call", id: call.id, name: call.name, arguments: call.arguments });
    }
    return result;
  }

  /** Broken arguments are passed on as they are: what to do about them is the client's choice. */
  function completeLosslessly(reading: Lossless, finishReason: FinishReason | undefined): Completion {
    const last = reading.end();
    const { parts, ...marks } = reading.content();
    const read = completion(parts, { ...allFields(), ...marks, finishReason });
    const spelling = { ...marks.native.spelling, finishReason: read.finishReason, model: read.model };
    const result = { ...read, native: { ...marks.native, spelling } };
    assembly.send(last ?? eventsOf(result).filter(({ type }) => type !== "usage"));
    return last ? sendCalls(result) : result;
  }

  const assembly: Assembly = {
    lossless,
    send(more) {
      if (isStreamed) for (const event of more) events.push(event);
    },
    events,
    state: "open",
    finishedEarly: false,
    beginChunk() {
      finishedInEarlierChunk ||= finishedInThisChunk;
      finishedInThisChunk = false;
    },
    writer: {
      text: draft.text,
      reasoning: draft.reasoning,
      toolCall: draft.toolCall,
      media: draft.media,
      opaque: draft.opaque,
      remainder: draft.remainder,
      usage(reported) {
        const usage = tidyUsage(reported);
        if (fields.usage && JSON.stringify(fields.usage) === JSON.stringify(usage)) return;
        fields.usage = usage;
        emit?.({ type: "usage", usage });
      },
      identify({ id, model }) {
        if (id) fields.id = id;
        if (model) fields.model = model;
      },
      providerData(name, value) {
        if (value !== undefined && providerData.set(name, value).size > limits.parts) {
          throw new ReplyFault("invalid-output", "too-large", `the reply has over ${limits.parts} extra fields`);
        }
      },
      finish(reason, raw) {
        fields.finishReason = reason;
        finishedInThisChunk = true;
        if (raw) fields.rawFinishReason = raw;
        if (assembly.state === "open") assembly.state = "finished";
      },
      end() {
        assembly.state = "ended";
      },
      fail(body, known) {
        throw new ReportedFailure(body, known);
      },
    },
    partial: () => completion(draft.read(true).parts, extend(allFields(), { finishReason: "other" })),
    complete() {
      const reason: FinishReason = fields.finishReason ?? "stop";
      const endedNormally = reason === "stop" || reason === "tool-calls";
      if (lossless) return completeLosslessly(lossless, endedNormally ? undefined : reason);
      const { parts, brokenCalls } = draft.read(!endedNormally);
      if (brokenCalls > 0 && endedNormally) {
        throw new ReplyFault("invalid-output", "malformed-tool-call", "a tool call's arguments are not a JSON object");
      }
      return sendCalls(completion(parts, extend(allFields(), { finishReason: endedNormally ? undefined : reason })));
    },
  };
  return assembly;
}
