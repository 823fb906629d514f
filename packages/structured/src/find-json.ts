import type { FaultCode } from "./invalid-output.js";
import { closesReasoning, reasoningTag } from "./reasoning-tags.js";
import { type Structure, scanStructure } from "./scan-structure.js";

/** `rest` is the answer without reasoning and fences, where it holds no object or array: a scalar, or prose. */
type Found = { readonly json: string } | { readonly rest: string } | { readonly fault: FaultCode };

interface Candidate extends Pick<Structure, "end" | "faultAt"> {
  readonly start: number;
  readonly rank: number;
}

const landmark = new RegExp(String.raw`(${reasoningTag})|<(/?)([a-z][\w:-]{0,40})>|[{[]`, "gi");
const answerName = /answer|json|output|result|response|final|solution|code|pre|data/i;
const opening =
  /\{\s*(?:["'“}]|\/[/*]|[\p{L}\d_$][\p{L}\d_$ -]{0,64}:|$)|\[\s*(?:["'“{[\]\d-]|\/[/*]|true|false|null|True|False|None|$)/uy;
const afterFence = /(?:```|~~~)\w*\s*$/;
const atLineStart = /(?:^|\n)[ \t\uFEFF]*$/;
const afterColon = /:\s*$/;
const atLineEnd = /^\.?[ \t]*(?:[\r\n]|$)/;
const fences = /^(?:(?:`{3,9}|~{3,9})(?:json)?\s*){1,3}|(?:(?:`{3}|~{3})\s{0,9}){1,6}$/gi;
const halfOpenRange = /^\[[^"()[\]{}]{1,40}\)/;
const contextLength = 40;
/** A bracket of prose that never closes costs a scan to the end of the text, so only so many are forgiven. */
const maxStrays = 8;

/** Finds the answer in a reply: fenced JSON before JSON on its own lines before JSON in a sentence, then the longest. */
export function findJson(text: string): Found {
  let best: Candidate | undefined;
  let answerStart = 0;
  let isReasoning = false;
  let strays = 0;
  // JSON inside a tag that we do not know may be a draft, so it counts only if none follows.
  let aside: Candidate | undefined;
  let element: { name: string; outside: Candidate | undefined } | undefined;
  for (let mark = landmarkFrom(text, 0), from = 0; mark; mark = landmarkFrom(text, from)) {
    const start = mark.index;
    from = start + mark[0].length;
    const [, tag, slash, name] = mark;
    if (tag) isReasoning = !closesReasoning(tag);
    if (tag && !isReasoning) [best, aside, element, answerStart] = [undefined, undefined, undefined, from];
    else if (name && !slash && (!element || answerName.test(name))) {
      element = answerName.test(name) ? undefined : { name, outside: best };
    } else if (element && slash && name === element.name) {
      if (best !== element.outside) [aside, best] = [best, undefined];
      element = undefined;
    }
    if (isReasoning || tag || !opensJson(text, start)) continue;

    const structure = scanStructure(text, start);
    if (structure.outcome === "closed" && !closesByChance(text, start, structure)) {
      const { end, faultAt } = structure;
      best = better(best, { start, end, faultAt, rank: rankOf(text, start, structure) });
      from = end;
    } else if (!isStray(text, start, structure) || ++strays > maxStrays) {
      return { fault: faultOf(text, structure) };
    } else from = structure.faultAt ?? from;
  }
  return isReasoning ? { fault: "truncated" } : conclude(text, best ?? aside, answerStart);
}

function faultOf(text: string, { outcome, faultAt }: Structure): FaultCode {
  if (outcome === "too-deep") return "too-deep";
  // A bracket that closes too soon is a slip, which more tokens would not mend.
  return faultAt !== undefined && "}]".includes(text.charAt(faultAt)) ? "malformed" : "truncated";
}

function landmarkFrom(text: string, from: number): RegExpExecArray | null {
  landmark.lastIndex = from;
  return landmark.exec(text);
}

function opensJson(text: string, start: number): boolean {
  opening.lastIndex = start;
  return opening.test(text);
}

function before(text: string, start: number): string {
  return text.slice(Math.max(0, start - contextLength), start);
}

/** A bracket that turns to prose before any string, as in "the range [0, 10)". */
function isStray(text: string, start: number, { faultAt, stringAt = text.length }: Structure): boolean {
  const lead = before(text, start);
  return faultAt !== undefined && faultAt < stringAt && !atLineStart.test(lead) && !afterFence.test(lead);
}

/** A stray bracket that a later one happens to close, with what may be the answer between them. */
function closesByChance(text: string, start: number, structure: Structure): boolean {
  if (structure.stringAt === undefined || !isStray(text, start, structure)) return false;
  const span = text.slice(start, structure.end);
  return span.at(-1) !== (span[0] === "{" ? "}" : "]") || span.includes("```") || halfOpenRange.test(span);
}

/** 0 is prose: a citation such as [1], or a placeholder such as {name: value}. */
function rankOf(text: string, start: number, { end, faultAt, stringAt }: Structure): number {
  const lead = before(text, start);
  if (afterFence.test(lead)) return 3;
  const endsLine = atLineEnd.test(text.slice(end, end + contextLength));
  if (endsLine && atLineStart.test(lead)) return 2;
  if (stringAt !== undefined) return 1;
  if (faultAt !== undefined) return 0;
  return (endsLine && afterColon.test(lead)) || text.slice(start, end).includes(":") ? 1 : 0;
}

function better(best: Candidate | undefined, next: Candidate): Candidate | undefined {
  if (next.rank === 0) return best;
  if (!best) return next;
  const lead = next.rank - best.rank || next.end - next.start - (best.end - best.start);
  return lead >= 0 ? next : best;
}

function conclude(text: string, best: Candidate | undefined, answerStart: number): Found {
  if (best) return best.faultAt === undefined ? { json: text.slice(best.start, best.end) } : { fault: "malformed" };
  return { rest: text.slice(answerStart).trim().replace(fences, "").trim() };
}
