import { type Completion, completion, type FinishReason, type Native } from "@llayer/core";
import { isRecord, partsOf } from "@llayer/core/kit";
import { asList, asRecord, asString, toOpenAICompletion } from "@llayer/stream-normalizer";
import {
  callIds,
  type Fields,
  given,
  merge,
  only,
  type ReplyContent,
  splitReply,
  valueAt,
  without,
  withValue,
  writeEnvelope,
} from "@llayer/stream-normalizer/format";
import { formatName } from "./marks.js";
import { readMessage } from "./read-message.js";
import { writeCall, writeMessage } from "./write-message.js";

const envelope = ["id", "object", "created", "model", "usage", "service_tier", "system_fingerprint", "provider"];
const placeKeys = ["index", "finish_reason"];
const finishReasons = new Map<unknown, FinishReason>([
  ["length", "length"],
  ["content_filter", "content-filter"],
]);

export function readReply(body: Fields): ReplyContent {
  const choices = asList(body.choices);
  const isRead = choices.length > 0 && choices.every((choice) => isRecord(asRecord(choice).message));
  const whole = splitReply(formatName, body, envelope, isRead ? ["choices"] : undefined);
  const [first, ...others] = isRead ? choices.map(asRecord) : [];
  if (!first) return { parts: [], native: whole };
  const more = others.map((choice) => {
    const { parts, native } = readChoice(choice, { format: formatName });
    return completion(parts, {
      model: asString(body.model),
      finishReason: finishReasons.get(choice.finish_reason),
      native,
    });
  });
  return { ...readChoice(first, whole), ...(more.length > 0 && { choices: more }) };
}

/** What is left of a choice and of its message joins the reply's mark, under the key that the choices had. */
function readChoice(choice: Fields, whole: Native): ReplyContent {
  const { role, ...message } = asRecord(choice.message);
  const { content, native } = readMessage({ ...message, role: "assistant" }, callIds());
  const choices = given({ choice: without(choice, ["message", ...placeKeys]), message: native?.fields });
  const spelling = { place: only(choice, placeKeys), message: native?.spelling, role };
  return {
    parts: content === "" ? [] : partsOf(content),
    native: { ...whole, fields: { ...whole.fields, choices }, spelling },
  };
}

export function writeReply(result: Completion): Fields {
  const { body, hasOtherEnding } = writeEnvelope(result, "model");
  if (result.native?.unread) return body;
  const choices = [result, ...(result.choices ?? [])].map(writeChoice);
  const ending = hasOtherEnding ? valueAt(toOpenAICompletion(result), ["choices", 0, "finish_reason"]) : undefined;
  return { ...body, choices: ending ? withValue(choices, [0, "finish_reason"], ending) : choices };
}

function writeChoice({ parts, native }: Completion, index: number): Fields {
  const { choice, message: fields } = asRecord(native?.fields?.choices);
  const {
    place = { index, finish_reason: "stop" },
    message: spelling,
    role = native ? undefined : "assistant",
  } = native?.spelling ?? {};
  const mark = { format: formatName, fields: asRecord(fields), spelling: asRecord(spelling) };
  const message = { ...writeMessage({ role: "assistant", content: parts, native: mark }), role };
  return { ...merge(place, choice), message };
}

/** A reply of another format. The calls of a free-form tool are turned back into its text. */
export function translate(result: Completion, freeForm: ReadonlySet<string>): Fields {
  const body = toOpenAICompletion(result);
  if (!result.toolCalls.some(({ name }) => freeForm.has(name))) return asRecord(body);
  const calls = result.toolCalls.map(({ native, ...call }) => writeCall(call, freeForm));
  return asRecord(withValue(body, ["choices", 0, "message", "tool_calls"], calls));
}
