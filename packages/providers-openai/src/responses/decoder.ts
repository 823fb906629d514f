import type { Classification, FinishReason } from "@llayer/core";
import { isRecord } from "@llayer/core/kit";
import {
  asList,
  asRecord,
  asString,
  type Decoder,
  type ReplyReader,
  type ReplyWriter,
} from "@llayer/stream-normalizer";
import { keepCost } from "../billing.js";
import { writeOutput } from "./output.js";
import { usageOf } from "./usage.js";

type Fields = Readonly<Record<string, unknown>>;

const finishReasons = new Map<string, FinishReason>([
  ["completed", "stop"],
  ["max_output_tokens", "length"],
  ["content_filter", "content-filter"],
]);

/**
 * Reads the Responses API, streamed or not.
 *
 * @example
 * const reply = await normalize(responsesDecoder, await sdk.responses.create({ model, input, stream: true }), call);
 */
export const responsesDecoder: Decoder = { provider: "openai", sentinel: "[DONE]", read: readResponse };

/** For the reply to a request with this `max_output_tokens`. */
export function responsesDecoderWithin(limit: number | undefined): Decoder {
  return limit === undefined ? responsesDecoder : { ...responsesDecoder, read: (reply) => readResponse(reply, limit) };
}

function readResponse(reply: ReplyWriter, limit?: number): ReplyReader {
  const output = writeOutput(reply);
  let isConcluded = false;

  function identify(response: Fields): void {
    reply.identify({ id: asString(response.id), model: asString(response.model) });
  }

  function conclude(response: Fields, status: string): void {
    identify(response);
    output.settle(asList(response.output));
    if (isRecord(response.usage)) reply.usage(usageOf(response, output.hostedItems));
    keepCost(reply, asRecord(response.usage));
    if (response.error) reply.fail({ error: response.error }, knownFailure(response.error));
    if (status === "failed") reply.fail({ error: { code: "server_error", message: "the response failed" } });
    const raw = asString(asRecord(response.incomplete_details).reason) || status;
    // llama.cpp calls every reply completed, and has no field in which to say that it was cut.
    const isAtLimit = limit !== undefined && asRecord(response.usage).output_tokens === limit;
    const isCut = raw === "completed" && isAtLimit && !("incomplete_details" in response);
    const reason = isCut ? "length" : (finishReasons.get(raw) ?? "other");
    reply.finish(reason === "stop" && output.hasRefusal ? "refusal" : reason, raw);
    isConcluded = true;
    reply.end();
  }

  function body(data: unknown): void {
    const response = asRecord(data);
    if (!response.error && response.status === undefined && !Array.isArray(response.output)) {
      reply.fail(
        { error: { code: "malformed", message: "the reply is not in the Responses format" } },
        { kind: "server" },
      );
    }
    conclude(response, asString(response.status) ?? "completed");
  }

  return {
    body,
    chunk(data, name) {
      const event = asRecord(data);
      const type = asString(event.type) ?? name;
      switch (type) {
        case "response.output_text.delta":
        case "response.refusal.delta":
          return output.text(event);
        case "response.function_call_arguments.delta":
          return output.toolArguments(event);
        case "response.reasoning_summary_text.delta":
          return output.reasoning(event, "summary");
        case "response.reasoning_text.delta":
          return output.reasoning(event, "content");
        case "response.output_item.added":
          return output.open(asRecord(event.item), output.indexOf(event));
        case "response.output_item.done":
          return output.close(asRecord(event.item), output.indexOf(event));
        case "response.created":
          return identify(asRecord(event.response));
        case "response.completed":
        case "response.incomplete":
        case "response.failed": {
          const response = asRecord(event.response);
          return conclude(response, asString(response.status) ?? type.slice("response.".length));
        }
        case "error":
          return reply.fail({ error: event.error ?? { code: event.code, message: event.message } });
        default:
          if (event.error) reply.fail({ error: event.error });
          if (event.object === "response") body(event);
      }
    },
    flush() {
      // Some gateways add "[DONE]", even to a stream that broke.
      if (isConcluded) return;
      reply.fail({ error: { code: "cut-off", message: "the reply was cut off before its end" } }, { kind: "network" });
    },
  };
}

/** These codes come with no status, and would pass for server faults, though a retry cannot help. */
function knownFailure(error: unknown): Partial<Classification> | undefined {
  const code = asString(asRecord(error).code) ?? "";
  if (/_policy(_violation)?$/.test(code)) return { kind: "content-filter" };
  return /(^|_)image(_|$)|^data_residency_mismatch$/.test(code) ? { kind: "bad-request" } : undefined;
}
