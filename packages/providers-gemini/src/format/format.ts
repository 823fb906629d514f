import { asRecord } from "@llayer/stream-normalizer";
import { isEmpty, type Route, refuse, streamSegments, type WireFormat } from "@llayer/stream-normalizer/format";
import { geminiDecoder } from "../decoder.js";
import { bareModel } from "../service.js";
import { formatName } from "./marks.js";
import { readReply, writeReply } from "./reply.js";
import { readRequest, table, writeRequest } from "./request.js";
import { stream } from "./stream.js";
import { errorBody, errorFrames, responseBody, responseChunks } from "./translate.js";

const call =
  /\/([^/:]+)(:|%3A)(generateContent|streamGenerateContent|countTokens|embedContent|batchEmbedContents|predict)$/;

/** Gemini's generateContent API, on Google AI and on Vertex, for `@llayer/server`. */
export const geminiFormat: WireFormat = {
  name: formatName,
  decoder: geminiDecoder,
  table,
  route,
  readRequest,
  writeRequest,
  address(given, body, { model = "", purpose }, isStreamed) {
    const url = new URL(given);
    const asked = route(given);
    if (purpose || (asked?.model === model && asked.isStreamed === isStreamed)) return { url, body };
    const method = isStreamed ? "streamGenerateContent" : "generateContent";
    url.pathname = url.pathname.replace(call, () => `/${encodeURIComponent(bareModel(model))}:${method}`);
    if (isStreamed) url.searchParams.set("alt", "sse");
    else url.searchParams.delete("alt");
    return { url, body };
  },
  readReply,
  writeReply,
  stream,
  client(body, request) {
    const config = asRecord(body.generationConfig ?? body.generation_config);
    const thinking = asRecord(config.thinkingConfig ?? config.thinking_config);
    const showsReasoning = (thinking.includeThoughts ?? thinking.include_thoughts) === true;
    return {
      translate: (result) => responseBody(result, showsReasoning),
      translateStream: (reply, failureOf) =>
        streamSegments(reply, responseChunks(request.model ?? ""), showsReasoning, failureOf),
    };
  },
  forOperator: (body) =>
    isEmpty(body.contents) ? refuse("contents", "is not valid: expected at least one turn") : { body },
  errorBody,
  errorFrames,
};

function route({ pathname, searchParams }: URL): Route | undefined {
  const [, name, , method] = call.exec(pathname) ?? [];
  if (name === undefined) return undefined;
  const model = decoded(name);
  if (method === "countTokens") return { model, purpose: "count" };
  // On Vertex, other models than those for embeddings answer to "predict" too.
  if (method === "predict") return /embed/.test(model) ? { model, purpose: "embed" } : undefined;
  if (method === "embedContent" || method === "batchEmbedContents") return { model, purpose: "embed" };
  const isChunked = method === "streamGenerateContent";
  const isStreamed = isChunked && searchParams.get("alt") === "sse";
  return { model, isStreamed, isList: isChunked && !isStreamed };
}

function decoded(segment: string): string {
  try {
    return decodeURIComponent(segment);
  } catch {
    return segment;
  }
}
