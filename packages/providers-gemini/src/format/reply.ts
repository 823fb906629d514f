import { type Completion, completion, type Native } from "@llayer/core";
import { isRecord } from "@llayer/core/kit";
import { asList, asRecord, asString } from "@llayer/stream-normalizer";
import {
  callIds,
  type Fields,
  given,
  merge,
  only,
  type ReplyContent,
  splitReply,
  without,
  writeEnvelope,
} from "@llayer/stream-normalizer/format";
import { formatName } from "./marks.js";
import { readPart, writeParts } from "./parts.js";
import { finishReasons } from "./translate.js";

const envelope = ["responseId", "modelVersion", "createTime", "usageMetadata", "promptFeedback"];
const placeKeys = ["index", "finishReason", "content.role"];

export function readReply(body: Fields): ReplyContent {
  const candidates = asList(body.candidates);
  const isRead =
    candidates.length > 0 ? candidates.every(isRecord) : Boolean(body.promptFeedback ?? body.usageMetadata);
  const whole = splitReply(
    formatName,
    body,
    envelope,
    isRead ? [candidates.length > 0 ? "candidates" : ""] : undefined,
  );
  const [first, ...others] = isRead ? candidates.map(asRecord) : [];
  if (!first) return { parts: [], native: whole };
  const choices = others.map((candidate) => {
    const { parts, native } = readCandidate(candidate, { format: formatName });
    const finishReason = candidate.finishReason === "MAX_TOKENS" ? "length" : undefined;
    return completion(parts, { model: asString(body.modelVersion), finishReason, native });
  });
  return { ...readCandidate(first, whole), ...given({ choices }) };
}

/** What is left of a candidate joins the reply's mark, under the key that the candidates had. */
function readCandidate(candidate: Fields, whole: Native): ReplyContent {
  const idOf = callIds();
  const parts = asList(asRecord(candidate.content).parts).map((part) => readPart(part, false, idOf));
  const candidates = without(candidate, [...placeKeys, parts.length > 0 ? "content.parts" : ""]);
  return {
    parts,
    native: { ...whole, fields: { ...whole.fields, candidates }, spelling: { place: only(candidate, placeKeys) } },
  };
}

export function writeReply(result: Completion): Fields {
  const { body, hasOtherEnding } = writeEnvelope(result, "modelVersion");
  if (!result.native?.spelling?.place && result.parts.length === 0) return body;
  const candidates = [result, ...(result.choices ?? [])].map(({ parts, native }, at) => {
    const written = writeParts(parts);
    const { place = { finishReason: "STOP", content: { role: "model" } } } = native?.spelling ?? {};
    const ending = at === 0 && hasOtherEnding && { finishReason: finishReasons[result.finishReason] };
    return merge(place, native?.fields?.candidates, ending, written.length > 0 && { content: { parts: written } });
  });
  return { ...body, candidates };
}
