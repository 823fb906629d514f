import { isRecord } from "@llayer/core/kit";
import { asRecord } from "@llayer/stream-normalizer";
import {
  type Client,
  type Fields,
  freeFormNames,
  type Route,
  streamSegments,
  typedFrame,
  type WireFormat,
  withStreamFlag,
} from "@llayer/stream-normalizer/format";
import { errorBody } from "../format/errors.js";
import { responsesDecoder } from "./decoder.js";
import { formatName } from "./marks.js";
import { forOperator, wantsReasoningItems } from "./operator.js";
import { readReply, writeReply } from "./reply.js";
import { readRequest, table, writeRequest } from "./request.js";
import { stream } from "./stream.js";
import { emptyResponse, endingOf, outputOf } from "./translate.js";
import { responseEvents } from "./translate-stream.js";

/** OpenAI's Responses API, for `@llayer/server`. */
export const responsesFormat: WireFormat = {
  name: formatName,
  decoder: responsesDecoder,
  table,
  route,
  readRequest,
  writeRequest,
  address: (url, body, _request, isStreamed) => ({ url, body: withStreamFlag(body, isStreamed) }),
  readReply,
  writeReply,
  stream,
  client(body, request, { isStateless }): Client {
    const showsReasoning = wantsReasoningItems(body);
    const isShown = (item: unknown): boolean => showsReasoning || !isStateless || asRecord(item).type !== "reasoning";
    const freeForm = freeFormNames(request.tools);
    const response = emptyResponse(body);

    /** The reply repeats the prompt's settings as the layers left them, and the client must read its own. */
    function showReply(reply: Fields): Fields {
      const { instructions, prompt, output } = reply;
      return {
        ...reply,
        ...(typeof instructions === "string" &&
          typeof body.instructions === "string" && { instructions: body.instructions }),
        ...(isRecord(prompt) &&
          isRecord(prompt.variables) && { prompt: { ...prompt, variables: ownVariables(prompt.variables, body) } }),
        ...(Array.isArray(output) && { output: output.filter(isShown) }),
      };
    }

    return {
      translate: (result) => ({ ...response, ...endingOf(result), output: outputOf(result, showsReasoning, freeForm) }),
      translateStream: (reply, failureOf) =>
        streamSegments(reply, responseEvents(response, showsReasoning, freeForm), showsReasoning, failureOf),
      showReply,
      showFrame(data) {
        if (!isShown(data.item)) return undefined;
        return isRecord(data.response) ? { ...data, response: showReply(data.response) } : data;
      },
    };
  },
  forOperator,
  errorBody,
  errorFrames(failure, own) {
    if (asRecord(own?.data).type === "response.failed") return own ? [own] : [];
    const { code, message, param = null } = failure;
    const response = { ...emptyResponse({}), status: "failed", error: { code, message } };
    // Flat as documented, and nested too, because only that makes the official SDK throw.
    return [
      own ?? typedFrame("error", { sequence_number: 0, code, message, param, ...errorBody(failure) }),
      typedFrame("response.failed", { sequence_number: 0, response }),
    ];
  },
};

function route({ pathname }: URL): Route | undefined {
  if (pathname.endsWith("/responses/input_tokens")) return { purpose: "count" };
  if (pathname.endsWith("/responses/compact")) return { purpose: "compact" };
  return pathname.endsWith("/responses") ? {} : undefined;
}

/** A variable that was given as a string comes back as an `input_text` part. */
function ownVariables(echoed: Fields, body: Fields): Fields {
  const given = asRecord(asRecord(body.prompt).variables);
  const restored = Object.entries(echoed).map(([name, value]) => {
    const own = Object.hasOwn(given, name) ? given[name] : value;
    return [name, typeof own === "string" && isRecord(value) ? { ...value, text: own } : own];
  });
  return Object.fromEntries(restored);
}
