import { isRecord } from "@llayer/core/kit";
import { asList, asNumber, asRecord } from "@llayer/stream-normalizer";
import {
  callIds,
  type Fields,
  type FilledSlot,
  type FrameReader,
  type FrameReading,
  merge,
  only,
  type Path,
  type StreamRules,
  stringifyExact,
  without,
} from "@llayer/stream-normalizer/format";
import { isWholeCall } from "./parts.js";

interface OpenCandidate {
  readonly index: number;
  fields: Fields;
  readonly parts: unknown[];
  /** Of a candidate after the first: the kinds of text that are still open. */
  readonly sides: Set<"text" | "reasoning">;
}

const headKeys = ["responseId", "modelVersion"];

export const stream: StreamRules = {
  reader,
  frames: (body) => ({ opening: [], content: [{ data: withoutEnding(body) }], ending: [{ data: onlyEnding(body) }] }),
  addressKeys: new Set([...headKeys, "index", "role", "thought"]),
};

function reader(): FrameReader {
  const candidates = new Map<number, OpenCandidate>();
  const idOf = callIds();
  let top: Fields = {};
  let hasEnded = false;

  function slotsOf(candidate: OpenCandidate, part: Fields, path: Path, isLast: boolean): FilledSlot[] {
    const { text, functionCall: call } = part;
    const kind = part.thought === true ? "reasoning" : "text";
    if (typeof text === "string" && text !== "") {
      const paths = [[...path, "text"]];
      if (candidate.index === 0) return [{ kind, key: kind, paths, text }];
      if (isLast) candidate.sides.delete(kind);
      else candidate.sides.add(kind);
      return [{ kind: "side", key: `${candidate.index} ${kind}`, channel: kind, paths, text, isLast }];
    }
    if (candidate.index !== 0 || typeof text === "string" || !isWholeCall(call)) return [];
    const paths = call.args ? [[...path, "functionCall", "args"]] : [];
    const place = {
      paths,
      as: "object",
      isWhole: true,
      namePath: [...path, "functionCall", "name"],
      ownerPath: path,
    } as const;
    return [{ kind: "call", key: idOf(call.id), name: call.name, text: stringifyExact(call.args ?? {}), ...place }];
  }

  function tails({ index, sides }: OpenCandidate, except?: string): FrameReading[] {
    const open = [...sides].filter((kind) => kind !== except);
    for (const kind of open) sides.delete(kind);
    return open.map((kind) => ({
      data: {
        ...only(top, headKeys),
        candidates: [
          { index, content: { role: "model", parts: [merge({ text: "" }, kind !== "text" && { thought: true })] } },
        ],
      },
      slots: [
        {
          kind: "side",
          key: `${index} ${kind}`,
          paths: [["candidates", 0, "content", "parts", 0, "text"]],
          text: "",
          isLast: true,
        },
      ],
      isSpare: true,
    }));
  }

  return {
    read(data) {
      const before: FrameReading[] = [];
      const slots: FilledSlot[] = [];
      let isOutput = false;
      top = { ...top, ...without(data, ["candidates"]) };
      for (const [at, given] of asList(data.candidates).map(asRecord).entries()) {
        const index = asNumber(given.index) ?? 0;
        const candidate = candidates.get(index) ?? { index, fields: {}, parts: [], sides: new Set() };
        candidates.set(index, candidate);
        candidate.fields = merge(candidate.fields, without(given, ["content.parts"]));
        const parts = asList(asRecord(given.content).parts);
        const last = asRecord(parts.at(-1));
        if (given.finishReason)
          before.push(...tails(candidate, last.text ? (last.thought ? "reasoning" : "text") : undefined));
        for (const [place, part] of parts.entries()) {
          const path = ["candidates", at, "content", "parts", place];
          slots.push(...slotsOf(candidate, asRecord(part), path, Boolean(given.finishReason) && part === last));
          isOutput ||= asRecord(part).text === undefined;
          addPart(candidate.parts, part);
        }
      }
      const isFinished = candidates.size > 0 && [...candidates.values()].every(({ fields }) => fields.finishReason);
      hasEnded = isFinished || hasEnded || Boolean(asRecord(data.promptFeedback).blockReason);
      return [...before, { data, slots, isOutput, stage: hasEnded ? "ending" : undefined }];
    },
    end: () => [...candidates.values()].flatMap((candidate) => tails(candidate)),
    goesOn: () => candidates.size > 1,
    body() {
      const ordered = [...candidates.values()].sort((a, b) => a.index - b.index);
      const whole = ordered.map(({ fields, parts }) => merge(fields, parts.length > 0 && { content: { parts } }));
      return whole.length > 0 ? { ...top, candidates: whole } : top;
    },
  };
}

/** A stream cuts a text into many parts, and may sign any one. A run is joined, with at most one signature. */
function addPart(parts: unknown[], part: unknown): void {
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
  } else parts.push(part);
}

function withoutEnding(body: Fields): Fields {
  const candidates = asList(body.candidates).map((candidate) => only(asRecord(candidate), ["content", "index"]));
  return { ...only(body, headKeys), ...(candidates.length > 0 && { candidates }) };
}

function onlyEnding(body: Fields): Fields {
  const content = { role: "model", parts: [{ text: "" }] };
  const candidates = asList(body.candidates).map((candidate) => ({ ...asRecord(candidate), content }));
  return { ...body, ...(candidates.length > 0 && { candidates }) };
}
