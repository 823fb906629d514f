import type { FinishReason } from "@llayer/core";
import { isRecord } from "@llayer/core/kit";
import {
  asList,
  asRecord,
  asString,
  type Decoder,
  type ReplyReader,
  type ReplyWriter,
} from "@llayer/stream-normalizer";
import { billingOf, keepCost } from "../billing.js";
import { formatName } from "./marks.js";
import { reasoningReader } from "./read-reasoning.js";
import { toolCallReader } from "./read-tool-calls.js";
import { readUsage } from "./usage.js";

type Fields = Readonly<Record<string, unknown>>;

const finishReasons = new Map<string, FinishReason | "failed">([
  ["stop", "stop"],
  ["eos", "stop"],
  ["length", "length"],
  ["model_length", "length"],
  ["tool_calls", "tool-calls"],
  ["function_call", "tool-calls"],
  ["content_filter", "content-filter"],
  ["refusal", "refusal"],
  ["error", "failed"],
  ["abort", "failed"],
  ["network_error", "failed"],
  ["insufficient_system_resource", "failed"],
]);
const keptFields = ["citations", "search_results", "prompt_filter_results", "provider", "service_tier"];

/**
 * Reads Chat Completions replies, from OpenAI or a compatible host. Of several choices it reads the first.
 *
 * @example
 * await normalize(chatDecoder, await sdk.chat.completions.create({ model, messages, stream: true }), call);
 */
export const chatDecoder: Decoder = chatDecoderFor({ reasoningIsApart: false });

export function chatDecoderFor({ reasoningIsApart }: { reasoningIsApart: boolean }): Decoder {
  return { provider: "openai", sentinel: "[DONE]", isLastChunk, read: (reply) => chatReader(reply, reasoningIsApart) };
}

/** A stream closes with its usage. Usage beside output proves nothing, since some hosts count on every chunk. */
function isLastChunk(data: unknown): boolean {
  const { usage, choices } = asRecord(data);
  return Boolean(asRecord(usage).completion_tokens) && asList(choices).length === 0;
}

function chatReader(reply: ReplyWriter, reasoningIsApart: boolean): ReplyReader {
  const reasoning = reasoningReader(reply);
  const toolCalls = toolCallReader(reply);
  const annotations: unknown[] = [];
  const logprobs: unknown[] = [];
  let isIdentified = false;
  let isRefused = false;
  let hasReason = false;
  let tier: unknown;

  function readEnvelope(data: Fields): void {
    reply.identify({ id: asString(data.id), model: asString(data.model) });
    isIdentified = Boolean(data.model);
    for (const name of keptFields) if (data[name]) reply.providerData(name, data[name]);
    const reported = asRecord(data.usage ?? asRecord(data.x_groq).usage);
    const usage = readUsage(reported, reasoningIsApart);
    tier = data.service_tier ?? tier;
    if (usage) reply.usage({ ...usage, ...billingOf(reported, tier) });
    keepCost(reply, reported);
    if (data.error || data.object === "error") reply.fail(data);
  }

  function readContentList(content: unknown): void {
    for (const part of asList(content).map(asRecord)) {
      for (const thought of asList(part.thinking)) reply.reasoning(asString(asRecord(thought).text) ?? "", 0);
      if (part.type === "text") reply.text(asString(part.text) ?? "", 0);
    }
  }

  function readMessage(message: Fields, isWhole: boolean): void {
    if (message.reasoning_content || message.reasoning || message.reasoning_details || message.extra_content) {
      reasoning.read(message, isWhole);
    }
    const { content, refusal } = message;
    if (typeof content === "string") reply.text(content, 0);
    else if (content) readContentList(content);
    if (refusal && typeof refusal === "string") {
      isRefused = true;
      reply.text(refusal, 0);
    }
    if (message.tool_calls) for (const call of asList(message.tool_calls)) toolCalls.read(call, isWhole);
    else if (message.function_call) toolCalls.read({ index: 0, function: message.function_call }, isWhole);
    if (message.annotations) for (const annotation of asList(message.annotations)) annotations.push(annotation);
    if (message.images) readImages(message.images, reply);
  }

  function finish(raw: string, choice: Fields): void {
    const reason = finishReasons.get(raw) ?? "other";
    toolCalls.flush();
    if (reason === "failed") {
      reply.fail({ error: { message: "the model stopped with a failure", code: raw } }, { kind: "server" });
    }
    if (reason === "content-filter") reply.providerData("content_filter_results", choice.content_filter_results);
    reply.finish(isRefused && reason === "stop" ? "refusal" : reason, raw);
    hasReason = true;
  }

  function read(data: Fields, isWhole: boolean): void {
    const choice = firstChoice(data.choices);
    const raw = choice?.finish_reason;
    // Most chunks hold only a delta, and the envelope is the same as before.
    if (!isIdentified || !choice || raw || data.usage || data.error || data.x_groq) readEnvelope(data);
    if (!choice) return;
    const message = isWhole ? choice.message : (choice.delta ?? choice.message);
    if (isRecord(message)) readMessage(message, isWhole || !choice.delta);
    if (choice.logprobs) for (const token of asList(asRecord(choice.logprobs).content)) logprobs.push(token);
    if (choice.error) reply.fail({ error: choice.error });
    if (raw && typeof raw === "string") finish(raw, choice);
    else if (isWhole && message) reply.finish("stop");
  }

  return {
    chunk(data, name) {
      if (name === "error") reply.fail(data);
      read(asRecord(data), false);
    },
    body: (data) => read(asRecord(Array.isArray(data) ? data[0] : data), true),
    flush() {
      reasoning.flush();
      toolCalls.flush();
      if (isRefused && !hasReason) reply.finish("refusal");
      if (annotations.length > 0) reply.providerData("annotations", annotations);
      if (annotations.length > 0) reply.remainder?.("text", 0, formatName, { annotations });
      if (logprobs.length > 0) reply.providerData("logprobs", logprobs);
    },
  };
}

function firstChoice(choices: unknown): Fields | undefined {
  for (const choice of asList(choices)) if (isRecord(choice) && !choice.index) return choice;
  return undefined;
}

function readImages(images: unknown, reply: ReplyWriter): void {
  for (const image of asList(images)) {
    const url = asString(asRecord(asRecord(image).image_url).url);
    if (url) reply.media({ type: "image", url });
  }
}
