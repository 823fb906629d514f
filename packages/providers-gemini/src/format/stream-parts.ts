import { isRecord } from "@llayer/core/kit";
import { asList, asRecord, asString } from "@llayer/stream-normalizer";
import { type Fields, merge, without } from "@llayer/stream-normalizer/format";

/** The pieces of a call's arguments that a part holds. */
export function piecesOf(part: Fields): Fields[] {
  return asList(asRecord(part.functionCall).partialArgs).map(asRecord);
}

/** A stream cuts a text into many parts, and may sign any one. A run is joined, with at most one signature. */
export function addPart(parts: unknown[], part: unknown): void {
  const last = parts.at(-1);
  const isProse = (each: unknown): each is Fields & { text: string } =>
    isRecord(each) &&
    typeof each.text === "string" &&
    Object.keys(without(each, ["text", "thought", "thoughtSignature"])).length === 0;
  if (isProse(part) && part.text === "" && !part.thoughtSignature) return;
  if (
    isProse(last) &&
    isProse(part) &&
    !last.thought === !part.thought &&
    !(last.thoughtSignature && part.thoughtSignature)
  ) {
    parts[parts.length - 1] = { ...last, ...part, text: last.text + part.text };
  } else {
    const call = joinedCall(asRecord(last), asRecord(part));
    if (call) parts[parts.length - 1] = call;
    else parts.push(part);
  }
}

/** Two parts as one, where the second goes on with a string of the first, so that layers read that string whole. */
function joinedCall(last: Fields, part: Fields): Fields | undefined {
  const [before, [first, ...after]] = [piecesOf(last), piecesOf(part)];
  const open = before.pop();
  if (!first || !open?.willContinue || open.jsonPath !== first.jsonPath) return undefined;
  const stringValue = (asString(open.stringValue) ?? "") + (asString(first.stringValue) ?? "");
  const partialArgs = [...before, { ...first, stringValue }, ...after];
  return merge(without(last, ["functionCall.willContinue"]), part, { functionCall: { partialArgs } });
}
