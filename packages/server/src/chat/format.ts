import { toOpenAICompletion, toOpenAIStream } from "@llayer/stream-normalizer";
import { type ApiFormat, readFields } from "../format.js";
import { errorBody } from "./reply.js";
import { chatRequest, omittedFields } from "./request.js";
import { chatBody } from "./schema.js";

export const chatFormat: ApiFormat = {
  parse(given) {
    const body = readFields(chatBody, given);
    const includeUsage = body.stream_options?.include_usage ?? false;
    return {
      request: chatRequest(body),
      stream: body.stream ?? false,
      labels: { user: body.user ?? body.safety_identifier ?? body.metadata?.user, feature: body.metadata?.feature },
      omitted: omittedFields(body),
      writeCompletion: toOpenAICompletion,
      writeStream: (reply) => toOpenAIStream(reply, { model: body.model ?? undefined, includeUsage }),
    };
  },
  errorBody,
};
