import type { Completion, Reply } from "@llayer/core";
import { accepts, checkOptions } from "@llayer/core/kit";
import { type Delta, trackDeltas } from "./deltas.js";
import { errorBody, finishReasons, usageBody } from "./endings.js";

export interface OpenAIStreamOptions {
  /** The model that every chunk names. Default: "" until the reply has ended, and then the model that answered. */
  readonly model?: string;
  /** The id of every chunk. Default: "chatcmpl-" and a random part. */
  readonly id?: string;
  /** Ends with a usage chunk where usage is known, like OpenAI's `stream_options.include_usage`. Default: false. */
  readonly includeUsage?: boolean;
}

const utf8 = new TextEncoder();

/**
 * Writes any provider's reply as OpenAI Chat Completions server-sent events. It reads only as fast as it is read, and
 * cancelling it aborts the call. A failure ends it with an error event, and with no finish reason or `[DONE]`.
 *
 * @example
 * new Response(toOpenAIStream(stream(complete, request)), { headers: { "content-type": "text/event-stream" } });
 */
export function toOpenAIStream(
  reply: Reply<Completion>,
  options: OpenAIStreamOptions = {},
): ReadableStream<Uint8Array> {
  checkOptions("toOpenAIStream", options, { model: accepts.text, id: accepts.text, includeUsage: accepts.boolean });
  const events = reply[Symbol.asyncIterator]();
  const deltas = trackDeltas();
  const head = {
    id: options.id ?? `chatcmpl-${crypto.randomUUID().replaceAll("-", "")}`,
    object: "chat.completion.chunk",
    created: Math.floor(Date.now() / 1_000),
    model: options.model ?? "",
    usage: options.includeUsage ? null : undefined,
  };
  let hasBegun = false;
  let isCancelled = false;

  function chunk(delta: Delta, finishReason: string | null = null): string {
    const withRole = hasBegun ? delta : { role: "assistant", ...delta };
    hasBegun = true;
    return dataLine({ ...head, choices: [{ index: 0, delta: withRole, logprobs: null, finish_reason: finishReason }] });
  }

  function ending(result: Completion): string {
    deltas.checkEnd(result);
    head.model = options.model ?? result.model;
    const finish = chunk({}, finishReasons[result.finishReason]);
    const usage =
      options.includeUsage && result.usage ? dataLine({ ...head, choices: [], usage: usageBody(result.usage) }) : "";
    return `${finish}${usage}data: [DONE]\n\n`;
  }

  async function next(): Promise<{ text: string; isLast: boolean }> {
    try {
      for (let step = await events.next(); !step.done; step = await events.next()) {
        const delta = deltas.of(step.value);
        if (delta) return { text: chunk(delta), isLast: false };
      }
      return { text: ending(await reply.completion), isLast: true };
    } catch (error) {
      await events.return?.();
      return { text: dataLine(errorBody(error)), isLast: true };
    }
  }

  return new ReadableStream<Uint8Array>(
    {
      async pull(controller) {
        const { text, isLast } = await next();
        if (isCancelled) return;
        controller.enqueue(utf8.encode(text));
        if (isLast) controller.close();
      },
      async cancel() {
        isCancelled = true;
        await events.return?.();
      },
    },
    { highWaterMark: 0 },
  );
}

function dataLine(body: object): string {
  return `data: ${JSON.stringify(body)}\n\n`;
}
