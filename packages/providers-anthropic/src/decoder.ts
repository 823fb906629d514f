import type { FinishReason } from "@llayer/core";
import {
  asList,
  asNumber,
  asRecord,
  asString,
  type Decoder,
  type ReplyReader,
  type ReplyWriter,
} from "@llayer/stream-normalizer";
import { contentReader, type Fields } from "./content.js";
import { usageOf } from "./usage.js";

const finishReasons = new Map<string | undefined, FinishReason>([
  ["end_turn", "stop"],
  ["stop_sequence", "stop"],
  ["tool_use", "tool-calls"],
  ["max_tokens", "length"],
  ["model_context_window_exceeded", "length"],
  ["refusal", "refusal"],
]);

/**
 * Reads replies of the Messages API, for use with a client of your own.
 *
 * @example
 * const reply = await normalize(anthropicDecoder, await client.messages.create({ ...params, stream: true }), call);
 */
export const anthropicDecoder: Decoder = { provider: "anthropic", read };

function read(reply: ReplyWriter): ReplyReader {
  const content = contentReader(reply);
  let counts: Fields = {};
  let hasStopped = false;

  function count(usage: unknown): void {
    // Counts are running totals, and null means "as before".
    const known = Object.entries(asRecord(usage)).filter(([, value]) => value !== null);
    if (known.length === 0) return;
    counts = { ...counts, ...Object.fromEntries(known) };
    reply.usage(usageOf(counts));
    reply.providerData("serverToolUse", counts.server_tool_use);
  }

  function begin(message: Fields): void {
    reply.identify({ id: asString(message.id), model: asString(message.model) });
    count(message.usage);
    for (const [index, block] of asList(message.content).entries()) content.whole(index, asRecord(block));
  }

  function stop(fields: Fields): void {
    const raw = asString(fields.stop_reason);
    if (raw === "error") reply.fail({ message: "the model stopped with an error" }, { kind: "server", code: raw });
    hasStopped = true;
    // Tells a turn that is sent back to be resumed from a prefill, which the newest models refuse.
    if (raw === "pause_turn") reply.opaque("text", "pause", { paused: true });
    reply.providerData("stopSequence", fields.stop_sequence ?? undefined);
    reply.providerData("stopDetails", fields.stop_details ?? undefined);
    reply.providerData("container", fields.container ?? undefined);
    reply.finish(finishReasons.get(raw) ?? "other", raw);
  }

  function body(data: unknown): void {
    const message = asRecord(data);
    if (message.error) reply.fail(data);
    if (!Array.isArray(message.content)) return;
    begin(message);
    stop(message);
  }

  return {
    body,
    flush: content.flush,
    chunk(data, name) {
      const event = asRecord(data);
      const index = asNumber(event.index) ?? 0;
      // llama.cpp names the event, and gives its data the type of the error.
      switch (name === "error" ? name : (event.type ?? name)) {
        case "content_block_delta":
          return content.delta(index, asRecord(event.delta));
        case "content_block_start":
          return content.start(index, asRecord(event.content_block));
        case "content_block_stop":
          return content.stop(index);
        case "message_start":
          return begin(asRecord(event.message));
        case "message_delta":
          count(event.usage);
          return asRecord(event.delta).stop_reason ? stop(asRecord(event.delta)) : undefined;
        case "message_stop":
          if (!hasStopped) reply.finish("other");
          return reply.end();
        case "message":
          return body(data);
        case "error":
          return reply.fail(data);
      }
    },
  };
}
