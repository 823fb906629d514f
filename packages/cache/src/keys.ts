import { canonicalJson, sha256 } from "@llayer/core/kit";

/** The digest of a request, or of what `key` made of it. */
export function digestOf(material: unknown): string {
  try {
    return sha256(canonicalJson(material));
  } catch (cause) {
    const reason = cause instanceof Error ? cause.message : "It cannot be read.";
    throw new TypeError(`cache: no key can be made. ${reason} Give a "key" option that returns plain JSON.`, { cause });
  }
}

/** A label for invalidation. Ids are hashed, as they are often email addresses. */
export function tagOf(kind: "user" | "tenant", id: string): string {
  return `${kind}:${sha256(String(id))}`;
}

/** Keeps wrapped functions and tenants apart. */
export function entryKey(digest: string, functionIndex: number, tenantTag: string | undefined): string {
  return tenantTag === undefined ? `${digest}:${functionIndex}` : `${digest}:${functionIndex}:${tenantTag}`;
}
