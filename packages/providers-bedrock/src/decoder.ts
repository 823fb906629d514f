import type { FinishReason, Usage } from "@llayer/core";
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
import { eventStreamFramer } from "./event-stream.js";

const finishReasons = new Map<string | undefined, FinishReason>([
  ["end_turn", "stop"],
  ["stop_sequence", "stop"],
  ["tool_use", "tool-calls"],
  ["max_tokens", "length"],
  ["model_context_window_exceeded", "length"],
  ["guardrail_intervened", "content-filter"],
  ["content_filtered", "content-filter"],
  ["refusal", "refusal"],
]);

/**
 * Reads replies of the Converse API, for use with a client of your own.
 *
 * @example
 * const { stream = [] } = await client.send(new ConverseStreamCommand(params));
 * const reply = await normalize(bedrockDecoder, stream, call);
 */
export const bedrockDecoder: Decoder = { provider: "bedrock", read, framing: eventStreamFramer };

function read(reply: ReplyWriter): ReplyReader {
  const content = contentReader(reply);
  let hasStopped = false;
  let hasMetadata = false;

  function stop(fields: Fields): void {
    const raw = asString(fields.stopReason);
    if (raw === "error" || raw?.startsWith("malformed_")) {
      const kind = raw === "error" ? "server" : "invalid-output";
      reply.fail({ message: "the model stopped without a usable answer" }, { kind, code: raw });
    }
    hasStopped = true;
    reply.providerData("additionalModelResponseFields", fields.additionalModelResponseFields ?? undefined);
    reply.finish(finishReasons.get(raw) ?? "other", raw);
  }

  function metadata(fields: Fields): void {
    hasMetadata = true;
    const serviceTier = asString(asRecord(fields.serviceTier).type);
    if (fields.usage) reply.usage({ ...usageOf(asRecord(fields.usage)), serviceTier });
    reply.providerData("trace", fields.trace ?? undefined);
  }

  function body(data: unknown): void {
    const fields = asRecord(data);
    if (!fields.output) {
      if (fields.message ?? fields.Message ?? fields.error) reply.fail(data);
      return;
    }
    const blocks = asList(asRecord(asRecord(fields.output).message).content);
    for (const [index, block] of blocks.entries()) content.whole(index, asRecord(block));
    metadata(fields);
    stop(fields);
  }

  function event(name: string, fields: Fields): void {
    const index = asNumber(fields.contentBlockIndex) ?? 0;
    if (name === "contentBlockDelta") content.delta(index, asRecord(fields.delta));
    else if (name === "contentBlockStart") content.start(index, asRecord(fields.start));
    else if (name === "messageStop") stop(fields);
    else if (name === "metadata") metadata(fields);
    else if (name === "exception" || name.endsWith("Exception")) {
      reply.fail({ code: fields.code ?? name, message: fields.message ?? fields.Message });
    }
    // These two come in either order.
    if (hasStopped && hasMetadata) reply.end();
  }

  return {
    body,
    flush: content.flush,
    chunk(data, name) {
      const fields = asRecord(data);
      if (name !== undefined) event(name, fields);
      else if (fields.output) body(data);
      // The AWS SDK gives each event as an object with one member.
      else for (const [member, value] of Object.entries(fields)) if (value) event(member, asRecord(value));
    },
  };
}

function usageOf(counts: Fields): Usage {
  const cacheReadTokens = asNumber(counts.cacheReadInputTokens) ?? 0;
  const cacheWriteTokens = asNumber(counts.cacheWriteInputTokens) ?? 0;
  const longWrites = asList(counts.cacheDetails)
    .map(asRecord)
    .filter((detail) => detail.ttl === "1h");
  return {
    inputTokens: (asNumber(counts.inputTokens) ?? 0) + cacheReadTokens + cacheWriteTokens,
    cacheReadTokens,
    cacheWriteTokens,
    cacheWrite1hTokens: longWrites.reduce((sum, detail) => sum + (asNumber(detail.inputTokens) ?? 0), 0),
    outputTokens: asNumber(counts.outputTokens) ?? 0,
  };
}
