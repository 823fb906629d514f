import { type ApiFormat, readFields } from "../format.js";
import { streamSegments } from "../turns/segments.js";
import { errorBody, messageBody } from "./reply.js";
import { messagesRequest } from "./request.js";
import { messagesBody } from "./schema.js";
import { messageEvents } from "./stream.js";

/** Anthropic's Messages API. */
export const messagesFormat: ApiFormat = {
  errorBody,
  parse(json) {
    const body = readFields(messagesBody, json);
    const omitted = new Set<string>();
    const request = messagesRequest(body, omitted);
    const showsReasoning = body.thinking?.type === "disabled" ? false : body.thinking?.display !== "omitted";
    return {
      request,
      stream: body.stream ?? false,
      labels: { user: body.metadata?.user_id ?? undefined },
      omitted: [...omitted],
      writeCompletion: (result) => messageBody(result, showsReasoning),
      writeStream: (reply) => streamSegments(reply, messageEvents(request.model ?? ""), showsReasoning),
    };
  },
};
