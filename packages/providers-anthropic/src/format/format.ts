import { asRecord } from "@llayer/stream-normalizer";
import {
  type Route,
  streamSegments,
  typedFrame,
  type WireFormat,
  withStreamFlag,
} from "@llayer/stream-normalizer/format";
import { anthropicDecoder } from "../decoder.js";
import { formatName } from "./marks.js";
import { forOperator } from "./operator.js";
import { readReply, writeReply } from "./reply.js";
import { readRequest, table, writeRequest } from "./request.js";
import { stream } from "./stream.js";
import { errorBody, messageBody } from "./translate.js";
import { messageEvents } from "./translate-stream.js";

const onVertex = /(\/publishers\/anthropic\/models\/)([^/:]+):(rawPredict|streamRawPredict)$/;

/** Anthropic's Messages API, for `@llayer/server`. */
export const messagesFormat: WireFormat = {
  name: formatName,
  decoder: anthropicDecoder,
  table,
  route,
  readRequest,
  writeRequest,
  address(given, body, { model = "" }, isStreamed) {
    const url = new URL(given);
    const method = isStreamed ? "streamRawPredict" : "rawPredict";
    if (body.model === undefined)
      url.pathname = url.pathname.replace(
        onVertex,
        (_, before, name) => `${before}${name === model ? name : encodeURIComponent(model)}:${method}`,
      );
    return { url, body: withStreamFlag(body, isStreamed) };
  },
  readReply,
  writeReply,
  stream,
  client(body, request) {
    const thinking = asRecord(body.thinking);
    const showsReasoning = thinking.type !== "disabled" && thinking.display !== "omitted";
    return {
      translate: (result) => messageBody(result, showsReasoning),
      translateStream: (reply, failureOf) =>
        streamSegments(reply, messageEvents(request.model ?? ""), showsReasoning, failureOf),
    };
  },
  forOperator,
  errorBody,
  errorFrames: (failure, own) => [own ?? typedFrame("error", errorBody(failure))],
};

function route({ pathname }: URL): Route | undefined {
  const model = onVertex.exec(pathname)?.[2];
  if (model === "count-tokens" || pathname.endsWith("/messages/count_tokens")) return { purpose: "count" };
  if (model !== undefined) return { model };
  // OpenAI's Assistants API has a path that ends the same way.
  return pathname.endsWith("/messages") && !/\/threads\/[^/]+\/messages$/.test(pathname) ? {} : undefined;
}
