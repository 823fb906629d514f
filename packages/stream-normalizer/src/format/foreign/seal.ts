import type { Part } from "@llayer/core";
import { isRecord, textDataUrl } from "@llayer/core/kit";
import { refuse } from "../refusal.js";

/**
 * A seal carries the signatures of another format's reply through a client that knows only `signature` or
 * `encrypted_content`. There is one for the whole reply, because signatures are known only when a stream has ended, and
 * sit on text and calls too.
 */
const family = "llayer.";
const prefix = `${family}1.`;
const maxSealLength = 4 * 1024 * 1024;
const maxEntries = 4096;
const maxDepth = 16;

/** Stands where a format requires a signature and there is none. It is never sent on. */
export const emptySeal = prefix;

export type SealEntry = Pick<Part, "opaque"> &
  ({ type: "reasoning"; text: string } | { type: "text"; length: number } | { type: "tool-call"; id: string });

const isText = (value: unknown): boolean => typeof value === "string";
const isFlag = (value: unknown): boolean => typeof value === "boolean";

/**
 * A client can write its own seal, so only signatures are read from one. What an adapter would paste into a request as
 * content (a hosted tool's block, say) is left behind.
 */
const signatures: Readonly<Record<string, (value: unknown) => boolean>> = {
  signature: isText,
  redacted: isText,
  thoughtSignature: isText,
  signsMedia: isFlag,
  encryptedContent: isText,
  isFullText: isFlag,
  id: isText,
  phase: isText,
  echo: isText,
  // The fingerprints by which the Claude adapters leave out thinking whose history has changed.
  seal: (seal) =>
    isRecord(seal) && Number.isInteger(seal.version) && [seal.author, seal.prefix, seal.text].every(isText),
  reasoning_details: (details) => Array.isArray(details) && fits(details, maxDepth),
  extra_content: (content) => fits(content, maxDepth),
};

function fits(value: unknown, depth: number): boolean {
  if (typeof value !== "object" || value === null) return true;
  return depth > 0 && Object.values(value).every((inner) => fits(inner, depth - 1));
}

/** Throws for what is no list of entries. */
function entriesOf(list: unknown): SealEntry[] {
  if (!Array.isArray(list) || list.length > maxEntries) throw new TypeError("not a seal's entries");
  return list.map(({ type, text, length, id, opaque }): SealEntry => {
    const signed = opaque === undefined ? {} : { opaque: opaqueOf(opaque) };
    if (type === "reasoning" && typeof text === "string") return { type, text, ...signed };
    if (type === "text" && Number.isInteger(length) && length >= 0) return { type, length, ...signed };
    if (type === "tool-call" && typeof id === "string") return { type, id, ...signed };
    throw new TypeError("not a seal's entry");
  });
}

function opaqueOf({ issuer, data }: Record<string, unknown>): Part["opaque"] {
  if (typeof issuer !== "string" || !isRecord(data)) throw new TypeError("not a signature");
  const kept = Object.entries(signatures).filter(([name]) => data[name] !== undefined);
  if (!kept.every(([name, isValid]) => isValid(data[name]))) throw new TypeError("not a signature");
  return { issuer, data: Object.fromEntries(kept.map(([name]) => [name, data[name]])) };
}

/** Nothing where only text is marked: no provider needs that back, and plain replies stay plain. */
export function sealOf(parts: readonly Part[]): string | undefined {
  if (!parts.some((part) => part.opaque && part.type !== "text")) return undefined;
  const layout = parts.flatMap((part): object[] => {
    const { type, opaque } = part;
    if (type === "text") return [{ type, length: part.text.length, opaque }];
    if (type === "reasoning") return [{ type, text: part.text, opaque }];
    return type === "tool-call" ? [{ type, id: part.id, opaque }] : [];
  });
  try {
    const seal = prefix + textDataUrl(JSON.stringify(entriesOf(layout)), "").split(",")[1];
    // One that would be refused on its return would end the conversation.
    return seal.length <= maxSealLength ? seal : undefined;
  } catch {
    return undefined;
  }
}

/** Any other signature is a provider's own. */
export function isSeal(signature: unknown): signature is string {
  return typeof signature === "string" && signature.startsWith(family);
}

/** `field` names where the seal stood, for a refusal. */
export function readSeal(seal: string, field: string): SealEntry[] {
  if (seal === emptySeal) return [];
  if (!seal.startsWith(prefix)) refuse(field, "was written by another version of this server; leave the block out");
  if (seal.length > maxSealLength) refuse(field, `is longer than ${maxSealLength} characters`);
  try {
    const bytes = Uint8Array.from(atob(seal.slice(prefix.length)), (char) => char.charCodeAt(0));
    return entriesOf(JSON.parse(new TextDecoder().decode(bytes)));
  } catch {
    return refuse(field, "is damaged; send it back unchanged, or leave the block out");
  }
}
