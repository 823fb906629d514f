import type { Completion, Reply } from "@llayer/core";
import { asList, asRecord, toOpenAIStream } from "@llayer/stream-normalizer";
import {
  type Client,
  eventStream,
  type Failure,
  frameText,
  freeFormNames,
  given,
  merge,
  type Route,
  type WireFormat,
  without,
  withStreamFlag,
} from "@llayer/stream-normalizer/format";
import { errorBody } from "../format/errors.js";
import { chatDecoder } from "./decoder.js";
import { formatName } from "./marks.js";
import { forOperator } from "./operator.js";
import { readReply, translate, writeReply } from "./reply.js";
import { readRequest, table, writeRequest } from "./request.js";
import { stream } from "./stream.js";

/** OpenAI's Chat Completions API, and embeddings beside it, for `@llayer/server`. */
export const chatFormat: WireFormat = {
  name: formatName,
  decoder: chatDecoder,
  table,
  route,
  readRequest,
  writeRequest,
  address: (url, body, _request, isStreamed) => ({ url, body: withStreamFlag(body, isStreamed) }),
  askUsage: (body) => merge(body, { stream_options: { include_usage: true } }),
  readReply,
  writeReply,
  stream,
  client(body, request, view): Client {
    const includeUsage = asRecord(body.stream_options).include_usage === true;
    const freeForm = freeFormNames(request.tools);
    const client: Client = {
      translate: (result) => translate(result, freeForm),
      translateStream: (reply, failureOf) =>
        freeForm.size > 0
          ? wholeStream(reply, client, failureOf)
          : toOpenAIStream(reply, { model: request.model, includeUsage }),
      showFrame(data) {
        if (includeUsage || data.usage === undefined || !view.hasUnaskedUsage()) return data;
        if (data.usage === null) return without(data, ["usage"]);
        return asList(data.choices).length > 0 ? data : undefined;
      },
    };
    return client;
  },
  forOperator,
  errorBody,
  errorFrames: (failure, own) => [own ?? { data: asRecord(errorBody(failure)) }],
};

function route({ pathname }: URL): Route | undefined {
  // Azure's older addresses name the model, as a deployment.
  const model = /\/deployments\/([^/]+)\//.exec(pathname)?.[1];
  if (pathname.endsWith("/chat/completions")) return given({ model });
  return pathname.endsWith("/embeddings") ? { ...given({ model }), purpose: "embed" } : undefined;
}

/** Another format's call of a free-form tool is JSON until it is whole, so that reply is sent when it has ended. */
function wholeStream(
  reply: Reply<Completion>,
  client: Client,
  failureOf: (error: unknown) => Failure,
): ReadableStream<Uint8Array> {
  const events = reply[Symbol.asyncIterator]();
  async function* texts(): AsyncGenerator<string> {
    try {
      while (!(await events.next()).done);
      const { content, ending } = stream.frames(asRecord(client.translate(await reply.completion)));
      const shown = [...content, ...ending].filter(({ data }) => typeof data === "string" || client.showFrame?.(data));
      yield shown.map(frameText).join("");
    } catch (error) {
      yield chatFormat.errorFrames(failureOf(error)).map(frameText).join("");
    }
  }
  return eventStream(texts(), () => events.return?.());
}
