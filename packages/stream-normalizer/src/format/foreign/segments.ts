import type { Completion, Reply, ToolCall, Usage } from "@llayer/core";
import type { Failure } from "../refusal.js";
import { eventStream } from "./server-sent-events.js";

type ProseKind = "text" | "reasoning";

/** Writes another format's reply for a format whose blocks follow one another. Each method gives the text to send. */
export interface SegmentWriter {
  start(): string;
  open(kind: ProseKind): string;
  extend(kind: ProseKind, text: string): string;
  close(kind: ProseKind): string;
  call(call: ToolCall): string;
  finish(result: Completion): string;
  fail(failure: Failure): string;
}

export const noUsage: Usage = { inputTokens: 0, outputTokens: 0 };

export function newId(prefix: string): string {
  return `${prefix}_${crypto.randomUUID().replaceAll("-", "")}`;
}

/**
 * Tool calls are taken from the completion: a client runs what it is sent, and fragments may interleave, be cut off or
 * belong to a workflow's inner step.
 */
export function streamSegments(
  reply: Reply<Completion>,
  writer: SegmentWriter,
  showsReasoning: boolean,
  failureOf: (error: unknown) => Failure,
): ReadableStream<Uint8Array> {
  const events = reply[Symbol.asyncIterator]();
  let current: ProseKind | undefined;

  function turnTo(kind?: ProseKind): string {
    if (kind === current) return "";
    const closing = current ? writer.close(current) : "";
    current = kind;
    return kind ? closing + writer.open(kind) : closing;
  }

  async function* texts(): AsyncGenerator<string> {
    const opening = writer.start();
    if (opening !== "") yield opening;
    try {
      for (let step = await events.next(); !step.done; step = await events.next()) {
        const event = step.value;
        const isShown = event.type === "text" || (event.type === "reasoning" && showsReasoning);
        if (isShown && event.text !== "") yield turnTo(event.type) + writer.extend(event.type, event.text);
      }
      const result = await reply.completion;
      yield turnTo() + result.toolCalls.map(writer.call).join("") + writer.finish(result);
    } catch (error) {
      yield writer.fail(failureOf(error));
    }
  }

  return eventStream(texts(), () => events.return?.());
}

/** A whole reply as the blocks that a stream would show: neighbours of one kind joined, then the calls. */
export function proseOf({ parts }: Completion, showsReasoning: boolean): { kind: ProseKind; text: string }[] {
  const blocks: { kind: ProseKind; text: string }[] = [];
  for (const part of parts) {
    const isShown = part.type === "text" || (part.type === "reasoning" && showsReasoning);
    if (!isShown || part.text === "") continue;
    const last = blocks.at(-1);
    if (last?.kind === part.type) last.text += part.text;
    else blocks.push({ kind: part.type, text: part.text });
  }
  return blocks;
}
