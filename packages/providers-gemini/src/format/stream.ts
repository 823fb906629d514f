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
import { addPart, piecesOf } from "./stream-parts.js";

interface OpenCandidate {
  readonly index: number;
  fields: Fields;
  readonly parts: unknown[];
  /** The open texts that have no common event, by key: a part for each one's held tail, and the tail's place in it. */
  readonly sides: Map<string, { readonly part: Fields; readonly path: Path }>;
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
      else candidate.sides.set(kind, { part: merge({ text: "" }, only(part, ["thought"])), path: ["text"] });
      return [{ kind: "side", key: `${candidate.index} ${kind}`, channel: kind, paths, text, isLast }];
    }
    if (piecesOf(part).length > 0) return argumentSlots(candidate, part, path, isLast);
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

  /** Vertex can stream a call's arguments, each string in pieces of its own. */
  function argumentSlots({ index, sides }: OpenCandidate, part: Fields, path: Path, isEnd: boolean): FilledSlot[] {
    const placeOf = (at: number): Path => ["functionCall", "partialArgs", at, "stringValue"];
    return piecesOf(part).flatMap(({ jsonPath, stringValue: text, willContinue }, at): FilledSlot[] => {
      if (typeof text !== "string") return [];
      const [key, isLast] = [String(jsonPath), isEnd || !willContinue];
      const functionCall = { partialArgs: [{ jsonPath, stringValue: "", willContinue }], willContinue };
      if (isLast) sides.delete(key);
      else sides.set(key, { part: { functionCall }, path: placeOf(0) });
      return [{ kind: "side", key: `${index} ${key}`, paths: [[...path, ...placeOf(at)]], text, isLast }];
    });
  }

  function tails({ index, sides }: OpenCandidate, except: readonly unknown[] = []): FrameReading[] {
    const open = [...sides].filter(([key]) => !except.includes(key));
    for (const [key] of open) sides.delete(key);
    return open.map(([key, { part, path }]) => ({
      data: { ...only(top, headKeys), candidates: [{ index, content: { role: "model", parts: [part] } }] },
      slots: [
        {
          kind: "side",
          key: `${index} ${key}`,
          paths: [["candidates", 0, "content", "parts", 0, ...path]],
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
        const candidate = candidates.get(index) ?? { index, fields: {}, parts: [], sides: new Map() };
        candidates.set(index, candidate);
        candidate.fields = merge(candidate.fields, without(given, ["content.parts"]));
        const parts = asList(asRecord(given.content).parts);
        const last = asRecord(parts.at(-1));
        const ending = last.text ? [last.thought ? "reasoning" : "text"] : piecesOf(last).map((each) => each.jsonPath);
        if (given.finishReason) before.push(...tails(candidate, ending));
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

function withoutEnding(body: Fields): Fields {
  const candidates = asList(body.candidates).map((candidate) => only(asRecord(candidate), ["content", "index"]));
  return { ...only(body, headKeys), ...(candidates.length > 0 && { candidates }) };
}

function onlyEnding(body: Fields): Fields {
  const content = { role: "model", parts: [{ text: "" }] };
  const candidates = asList(body.candidates).map((candidate) => ({ ...asRecord(candidate), content }));
  return { ...body, ...(candidates.length > 0 && { candidates }) };
}
