import { errorBody } from "../chat/reply.js";
import { type ApiFormat, readFields } from "../format.js";
import { streamSegments } from "../turns/segments.js";
import { emptyResponse, endingOf, outputOf } from "./reply.js";
import { responsesRequest } from "./request.js";
import { type ResponsesBody, responsesBody } from "./schema.js";
import { responseEvents } from "./stream.js";

/** OpenAI's Responses API, with nothing stored. */
export const responsesFormat: ApiFormat = {
  errorBody,
  parse(json) {
    const body = readFields(responsesBody, json);
    const omitted = new Set<string>();
    const request = responsesRequest(body, omitted);
    const showsReasoning = wantsReasoningItems(body);
    const response = emptyResponse(body);
    return {
      request,
      stream: body.stream ?? false,
      labels: {
        user: body.metadata?.user ?? body.safety_identifier ?? body.user ?? undefined,
        feature: body.metadata?.feature,
      },
      omitted: [...omitted],
      writeCompletion: (result) => ({ ...response, ...endingOf(result), output: outputOf(result, showsReasoning) }),
      writeStream: (reply) => streamSegments(reply, responseEvents(response, showsReasoning), showsReasoning),
    };
  },
};

/** A client that believes replies are stored may send a reasoning item back as a reference, and the text after it too. */
function wantsReasoningItems({ store, include, reasoning }: ResponsesBody): boolean {
  return store === false || Boolean(reasoning?.summary) || (include?.includes("reasoning.encrypted_content") ?? false);
}
