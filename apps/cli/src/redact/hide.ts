import { randomUUID } from "node:crypto";
import { setImmediate } from "node:timers/promises";
import { type RedactOptions, redact } from "@llayer/pii";
import { type CuedText, cuedJson } from "../documents/cued.js";
import { standIn } from "./stand-ins.js";

// `redact` takes a million characters of distinct values, so a part of this length always fits.
const partLength = 900_000;

/** Redacts texts together, so that a value has one stand-in throughout and is hidden wherever it comes again. */
export async function hideAll(
  texts: readonly CuedText[],
  options: RedactOptions,
  signal: AbortSignal,
): Promise<string[]> {
  try {
    return await hideTogether(texts, options);
  } catch (error) {
    if (Object(error).code !== "too-much-pii") throw error;
  }
  if (options.mode !== "placeholder") return hideInParts(texts, options, signal);
  // Each part would count from 1, but a hash is the same in all of them.
  const hashed = await hideInParts(texts, { ...options, mode: "hash", hashKey: randomUUID() }, signal);
  return numbered(hashed, texts);
}

async function hideTogether(texts: readonly CuedText[], options: RedactOptions): Promise<string[]> {
  const [first] = texts;
  if (first && texts.length === 1 && first.key === undefined) return [await redact(first.text, options)];
  const entries: Record<string, string>[] = JSON.parse(await redact(`[${texts.map(cuedJson).join()}]`, options));
  return entries.map((entry) => Object.values(entry).join(""));
}

async function hideInParts(texts: readonly CuedText[], options: RedactOptions, signal: AbortSignal): Promise<string[]> {
  const hidden = texts.map(() => "");
  let part: (CuedText & { index: number })[] = [];
  let length = 0;
  async function flush(): Promise<void> {
    await setImmediate(undefined, { signal });
    const done = await hideTogether(part, options);
    for (const [at, { index }] of part.entries()) hidden[index] += done[at] ?? "";
    part = [];
    length = 0;
  }
  for (const [index, { key, text: whole }] of texts.entries()) {
    for (const text of piecesOf(whole)) {
      const size = text.length + (key?.length ?? 0);
      if (length + size > partLength) await flush();
      part.push({ key, text, index });
      length += size;
    }
  }
  await flush();
  return hidden;
}

/** Cuts a long text where a value is least likely to lie across the cut. */
function* piecesOf(text: string): Generator<string> {
  let rest = text;
  while (rest.length > partLength) {
    const cuts = ["-----BEGIN", "\n", "\r", ";", ",", " "].map((mark) => rest.slice(0, partLength).lastIndexOf(mark));
    const cut = cuts.find((at) => at > partLength / 2) ?? partLength;
    yield rest.slice(0, cut);
    rest = rest.slice(cut);
  }
  yield rest;
}

function numbered(hashed: readonly string[], originals: readonly CuedText[]): string[] {
  const kept = new Set(originals.flatMap(({ text }) => text.match(standIn) ?? []));
  const placeholders = new Map<string, string>();
  const counts = new Map<string, number>();
  function placeholderFor(found: string, _masked: unknown, label: string): string {
    if (kept.has(found)) return found;
    if (!placeholders.has(found)) {
      counts.set(label, (counts.get(label) ?? 0) + 1);
      placeholders.set(found, `<${label}_${counts.get(label)}>`);
    }
    return placeholders.get(found) ?? found;
  }
  return hashed.map((text) => text.replace(standIn, placeholderFor));
}
