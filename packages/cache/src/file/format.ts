import { isRecord, sha256 } from "@llayer/core/kit";

const version = 1;

export interface Kept {
  readonly expiresAt: number;
  /** Hashed. */
  readonly tags: readonly string[];
  readonly value: string;
}

export const entryFile = /^[0-9a-f]{32}-[0-9a-f]{64}\.json$/;
export const draftFile = /^[0-9a-f]{32}-[0-9a-f]{64}\.json\.[0-9a-f-]{36}\.tmp$/;

/** Through JSON, because UTF-8 would make all lone surrogates alike. */
export function hashOf(value: unknown): string {
  return sha256(JSON.stringify(value));
}

export function prefixOf(name: string): string {
  return `${hashOf(name).slice(0, 32)}-`;
}

export function fileNameOf(name: string, key: string): string {
  return `${prefixOf(name)}${hashOf(key)}.json`;
}

export function encodeFile(fileName: string, { expiresAt, tags, value }: Kept): string {
  const checksum = hashOf([fileName, expiresAt, tags, value]);
  return `${JSON.stringify({ version, expiresAt, tags, value, checksum })}\n`;
}

/** Gives `undefined` for a file that is damaged, renamed or of another version. */
export function decodeFile(fileName: string, text: string): Kept | undefined {
  try {
    const file: unknown = JSON.parse(text.trim()); // `trim` takes off a byte-order mark too
    if (!isRecord(file) || file.version !== version) return undefined;
    const { expiresAt, tags, value, checksum } = file;
    if (typeof expiresAt !== "number" || !Array.isArray(tags) || typeof value !== "string") return undefined;
    return checksum === hashOf([fileName, expiresAt, tags, value]) ? { expiresAt, tags, value } : undefined;
  } catch {
    return undefined;
  }
}
