import type { Part } from "../../chat.js";
import type { Native } from "../../native.js";
import { isRecord } from "../json.js";
import { rewriteInlineText } from "./inline-text.js";

/** `key` is the nearest key before the text. */
type RewriteValue = (text: string, key: string | undefined) => string;

// A value is left alone only if it has the shape of a token too, so prose under one of these keys is still read.
const tokenKeys =
  /^(type|role|status|object|model|format|ttl|detail|hash|language|outcome|obfuscation|service_tier|system_fingerprint|category|probability|modality)$|[_a-z][rR]eason$|(^|_)ids?$|[a-z]Ids?$|signature$|Signature$|^encrypted|^(mime|media)_?[tT]ype$/;
const tokenShape = /^[\w+/=.:|-]*$/;
/** No format names a field so: it is a key of someone's own. */
const proseName = /[@\s]/;
const bytesKeys = /^(data|result|b64_json|partial_image_b64|delta)$/;
const base64 = /^[\w+/-]+={0,2}$/;
const dataUrl = /^data:[^,\s]{0,256};base64,/;
// Beneath these lies what a model or a tool wrote, where a key such as "id" says nothing about its value.
const freeFormKeys = /^(input|args|arguments|response|variables|parsed|parsed_output|parsed_arguments)$/;
/** They repeat a reply one token at a time, so no rule could match in them. */
export const tokenListKeys: ReadonlySet<string> = new Set(["logprobs", "logprobsResult", "token_ids"]);

const shortestBytes = 48;
const shortestUnnamedBytes = 1_024;
const storedFileTokens = 3_000;

/** Anything that may carry a remainder. */
export type Marked = Pick<Part, "native" | "opaque">;

/**
 * Rewrites the texts in a remainder. It leaves ids, signed or encrypted data and media bytes, and what is unchanged
 * keeps its identity.
 */
export function rewriteRemainder<Owner extends Marked>(owner: Owner, rewrite: RewriteValue): Owner {
  if (!owner.native && !owner.opaque) return owner;
  const native = owner.native && rewriteUnder(owner.native, ["fields", "block"], rewrite);
  // Where the adapters keep a hosted tool's block for a direct user.
  const data = owner.opaque?.data && rewriteUnder(owner.opaque.data, ["block", "part"], rewrite);
  if (native === owner.native && data === owner.opaque?.data) return owner;
  return { ...owner, ...(native && { native }), ...(data && { opaque: { ...owner.opaque, data } }) };
}

function rewriteUnder<Mark extends object>(mark: Mark, names: readonly (keyof Mark)[], rewrite: RewriteValue): Mark {
  let result = mark;
  for (const name of names) {
    const rewritten = rewriteValue(mark[name], undefined, false, rewrite);
    if (rewritten !== mark[name]) result = { ...result, [name]: rewritten };
  }
  return result;
}

function rewriteValue(value: unknown, key: string | undefined, isFreeForm: boolean, rewrite: RewriteValue): unknown {
  if (typeof value === "string" && dataUrl.test(value)) return rewriteFile(value, "", rewrite);
  if (typeof value === "string") return isText(value, key ?? "", isFreeForm) ? rewrite(value, key) : value;
  if (typeof value === "number" && isFreeForm) {
    const rewritten = rewrite(String(value), key);
    return rewritten === String(value) ? value : rewritten;
  }
  if (Array.isArray(value)) {
    const items = value.map((item) => rewriteValue(item, key, isFreeForm, rewrite));
    return items.every((item, at) => item === value[at]) ? value : items;
  }
  if (!isRecord(value)) return value;
  let isChanged = false;
  const entries = Object.entries(value).map(([name, inner]): [string, unknown] => {
    const type = bytesTypeOf(value, name);
    if (type === undefined && !isFreeForm && (tokenListKeys.has(name) || isSealed(value, name))) return [name, inner];
    const newName = (isFreeForm ? !tokenShape.test(name) : proseName.test(name)) ? rewrite(name, undefined) : name;
    const rewritten =
      type === undefined
        ? rewriteValue(inner, name, isFreeForm || freeFormKeys.test(name), rewrite)
        : rewriteFile(String(inner), `data:${type};base64,`, rewrite);
    isChanged ||= rewritten !== inner || newName !== name;
    return [newName, rewritten];
  });
  return isChanged ? Object.fromEntries(entries) : value;
}

/** The media type of a field that holds a file as bare base64. */
function bytesTypeOf(owner: Readonly<Record<string, unknown>>, name: string): string | undefined {
  const stated = name === "data" && owner.type !== "text" && (owner.mimeType ?? owner.mime_type ?? owner.media_type);
  const [type, bytes] = [name === "file_data" ? "application/octet-stream" : stated, owner[name]];
  return typeof type === "string" && typeof bytes === "string" && base64.test(bytes) ? type : undefined;
}

/** `head` makes a data URL of bare bytes. */
function rewriteFile(value: string, head: string, rewrite: RewriteValue): string {
  const given = head + value;
  const url = rewriteInlineText({ type: "file", url: given }, (text) => rewrite(text, undefined));
  return url === given ? value : url.slice(head === "" ? 0 : url.indexOf(",") + 1);
}

/** `data` is text in a text document, and bytes or a cipher where its owner says so. */
function isSealed(owner: Readonly<Record<string, unknown>>, name: string): boolean {
  return name === "data" && typeof owner.type === "string" && /base64|redacted|encrypted/.test(owner.type);
}

function isText(value: string, key: string, isFreeForm: boolean): boolean {
  if (value === "") return false;
  const bytesLength = !isFreeForm && bytesKeys.test(key) ? shortestBytes : shortestUnnamedBytes;
  if (value.length >= bytesLength && base64.test(value)) return false;
  return isFreeForm || !(tokenKeys.test(key) && tokenShape.test(value));
}

/** What a mark adds to a prompt: its texts, its encrypted content, its hosted tools and its stored files. */
export function remainderTokens(native: Native, count: (text: string) => number): number {
  let total = (native.stored?.length ?? 0) * storedFileTokens;
  rewriteRemainder({ native }, (text) => {
    total += count(text);
    return text;
  });
  if (native.settings?.tools) total += count(JSON.stringify(native.settings.tools));
  // It is billed as the text inside it. Base64 of prose runs to over five characters a token.
  return total + Math.ceil((encryptedLength(native.fields) + encryptedLength(native.block)) / 5);
}

function encryptedLength(value: unknown): number {
  if (typeof value !== "object" || value === null) return 0;
  let length = 0;
  for (const [name, inner] of Object.entries(value)) {
    length += name === "encrypted_content" && typeof inner === "string" ? inner.length : encryptedLength(inner);
  }
  return length;
}
