import { sha256 } from "@llayer/core/kit";

const formatVersion = "v1";
const maxPartLength = 256;

/** Names a key. Those with the same kind and `tag` share a cluster slot, so one script may use them together. */
export type KeyNamer = (kind: string, tag: readonly string[], ...rest: readonly string[]) => string;

export function keyNamer(prefix: string): KeyNamer {
  return (kind, tag, ...rest) =>
    [`${prefix}:${formatVersion}:{${kind}:${tag.map(keyPart).join(":")}}`, ...rest.map(keyPart)].join(":");
}

/** Leaves no brace, colon or pattern character. By code unit, since UTF-8 would make all lone surrogates alike. */
export function escapeText(text: string): string {
  return text.replace(/[^\w.@/-]/g, (unit) => `%${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

export function unescapeText(escaped: string): string {
  return escaped.replace(/%([0-9a-f]{4})/g, (_, code: string) => String.fromCharCode(Number.parseInt(code, 16)));
}

export function keyPart(text: string): string {
  const escaped = escapeText(text);
  return escaped.length > maxPartLength ? `#${sha256(escaped)}` : escaped;
}

/** The cluster slot of a key that has a hash tag: CRC-16/XMODEM of the tag, modulo 16,384. */
export function slotOf(key: string): number {
  const start = key.indexOf("{") + 1;
  const end = key.indexOf("}", start);
  let crc = 0;
  for (let index = start; index < end; index++) {
    crc ^= key.charCodeAt(index) << 8;
    for (let bit = 0; bit < 8; bit++) crc = ((crc << 1) ^ (crc & 0x8000 ? 0x1021 : 0)) & 0xffff;
  }
  return crc % 16_384;
}
