import { LlmError } from "@llayer/core";
import { abortable, isRecord } from "@llayer/core/kit";
import { type Finder, mergeOverlaps } from "./finder.js";
import { type Detection, type Detector, typeName } from "./options.js";
import { namesSecret } from "./patterns/credentials.js";
import { findWithColumns } from "./tables.js";

const textsAtOnce = 8;

/** What the detectors find in each distinct text. */
export async function askDetectors(
  texts: readonly string[],
  detectors: readonly Detector[],
  signal: AbortSignal | undefined,
): Promise<Map<string, Detection[]>> {
  const found = new Map<string, Detection[]>();
  const waiting = [...new Set(texts)].filter((text) => text.trim() !== "").reverse();
  async function work(): Promise<void> {
    for (let text = waiting.pop(); text !== undefined && !signal?.aborted; text = waiting.pop()) {
      const asked = text;
      const answers = detectors.map(async (detector) =>
        checked(await detector(asked, signal ? { signal } : {}), asked),
      );
      found.set(asked, (await Promise.all(answers)).flat());
    }
  }
  try {
    await abortable(Promise.all(Array.from({ length: textsAtOnce }, work)), signal);
    return found;
  } catch (cause) {
    waiting.length = 0;
    signal?.throwIfAborted();
    const message = "pii: a detector failed, so the text is unchecked and was not passed on. See the error's cause.";
    throw new LlmError("blocked", message, { code: "detector-failed", cause });
  }
}

function checked(answer: unknown, text: string): Detection[] {
  if (!Array.isArray(answer)) throw new TypeError("A detector must give a list of { type, start, end }.");
  const splitsPair = (at: number): boolean => (text.codePointAt(at - 1) ?? 0) > 0xffff;
  const isOffset = (at: unknown): at is number => Number.isInteger(at) && Number(at) >= 0 && Number(at) <= text.length;
  return answer.map((span: unknown) => {
    const { type, start, end } = isRecord(span) ? span : {};
    if (typeof type !== "string" || !typeName.test(type) || !isOffset(start) || !isOffset(end) || start >= end) {
      throw new TypeError('A detection needs a short type such as "name", and a start and a later end in the text.');
    }
    return { type, start: splitsPair(start) ? start - 1 : start, end: splitsPair(end) ? end + 1 : end };
  });
}

/** What the finder and the detectors found, merged, without what is allowed. The text may begin with its JSON `key`. */
export function findAll(text: string, finder: Finder, detected: readonly Detection[] = [], key = ""): Detection[] {
  const spans = mergeOverlaps([...findWithColumns(text, finder), ...wholeSecret(text, key, finder), ...detected]);
  return spans.filter(({ start, end }) => !finder.isAllowed(text.slice(start, end)));
}

/** Only quotes show that a password of plain words is one, and where it ends. So a JSON value gets its own back. */
function wholeSecret(text: string, key: string, finder: Finder): Detection[] {
  if (key === "" || !namesSecret(key)) return [];
  const value = text.slice(key.length);
  const quote = ['"', "'", "`"].find((each) => !value.includes(each)) ?? '"';
  const isWhole = ({ type, start, end }: Detection): boolean => type === "secret" && end - start === value.length;
  const found = finder.find(`${key}${quote}${value}${quote}`, 0).some(isWhole);
  return found ? [{ type: "secret", start: key.length, end: text.length }] : [];
}
