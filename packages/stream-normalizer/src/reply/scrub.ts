import type { ChatRequest } from "@llayer/core";
import { partsOf, rewriteRequest } from "@llayer/core/kit";

/** What an error must not repeat. */
export interface Private {
  readonly secrets: readonly string[];
  /** The request's text. It is asked for only when there is an error. */
  prompt(): string;
}

const maxMessageLength = 500;
const maxScannedLength = 2_000;
const echoLength = 16;
const wordCharacter = /[\p{Script=Latin}\p{N}_]/u;
// An echo may have been written as JSON more than once.
const escapes = /\\{1,8}(?:u([0-9a-fA-F]{4})|([nrt])|(["'/]))|\\{2,8}/g;
const keyShapes = /\b(sk|xai|gsk|pplx)[-_][\w*-]{8,}|\bAIza[\w-]{20,}|\b(AKIA|ASIA)[A-Z0-9]{16}\b/g;
const labelledKeys = /((?:[?&](?:api[-_]?)?key=)|\bBearer\s+|api key provided:\s*)[^\s&"']+/gi;

/** Every text of a request, and the start of each address of an image or file. */
export function promptText(request: ChatRequest): string {
  const parts = request.messages.flatMap((message) => partsOf(message.content));
  const texts = parts.flatMap((part) => ("url" in part ? [part.url.slice(0, 2_000)] : []));
  rewriteRequest(request, (text) => {
    texts.push(text);
    return text;
  });
  return texts.join("\n");
}

export function scrubKeys(message: string, secrets: readonly string[] = []): string {
  let scrubbed = message;
  // A dummy key such as "x" would blank out half of the message.
  for (const secret of secrets) if (secret.length >= 4) scrubbed = scrubbed.replaceAll(secret, "[key]");
  return scrubbed.replace(labelledKeys, "$1[key]").replace(keyShapes, "[key]");
}

/** A provider's message made fit for a log: one short line, with no key and no echo of the prompt. */
export function scrub(message: string, hidden: Private | undefined): string {
  const plain = unescaped(scrubKeys(message, hidden?.secrets));
  const line = oneLine(scrubKeys(plain, hidden?.secrets)).slice(0, maxScannedLength);
  return (hidden && line !== "" ? withoutEchoes(line, hidden.prompt()) : line).slice(0, maxMessageLength);
}

function unescaped(text: string): string {
  return text.replace(escapes, (_, hex?: string, blank?: string, quote?: string) => {
    if (hex) return String.fromCharCode(Number.parseInt(hex, 16));
    return blank ? "\n" : (quote ?? "\\");
  });
}

function oneLine(text: string): string {
  return text.replace(/[\s\p{Cc}]+/gu, " ");
}

/** Hides every run of `echoLength` characters that the prompt has too, in one pass over the prompt. */
function withoutEchoes(line: string, promptLines: string): string {
  const prompt = oneLine(unescaped(promptLines));
  const runs = new Map<string, number[]>();
  const openings = new Set<number>();
  const opening = (text: string, at: number): number =>
    (text.charCodeAt(at) << 14) ^ (text.charCodeAt(at + 7) << 7) ^ text.charCodeAt(at + echoLength - 1);
  for (let at = 0; at + echoLength <= line.length; at++) {
    const run = line.slice(at, at + echoLength);
    runs.set(run, [...(runs.get(run) ?? []), at]);
    openings.add(opening(line, at));
  }
  const characters = line.split("");
  for (let at = 0; at + echoLength <= prompt.length && runs.size > 0; at++) {
    if (!openings.has(opening(prompt, at))) continue;
    const run = prompt.slice(at, at + echoLength);
    for (const start of runs.get(run) ?? []) characters.fill("\n", start, start + echoLength);
    runs.delete(run);
  }
  for (const [start, end] of shortEchoes(line, promptLines)) characters.fill("\n", start, end);
  return characters.join("").replace(/\n+/g, "[prompt]");
}

/** Where `line` repeats a line of the prompt that is too short for a run: as whole words, or in quotes if tiny. */
function* shortEchoes(line: string, promptLines: string): Generator<[number, number]> {
  for (const given of new Set(promptLines.split("\n"))) {
    const text = oneLine(unescaped(given)).trim();
    if (text === "" || text.length >= echoLength) continue;
    for (let start = line.indexOf(text); start >= 0; start = line.indexOf(text, start + 1)) {
      const around = line.charAt(start - 1) + line.charAt(start + text.length);
      if (text.length < 3 ? /^["'`]{2}$/.test(around) : !wordCharacter.test(around)) yield [start, start + text.length];
    }
  }
}
