import type { IncomingHttpHeaders } from "node:http";
import { type Call, LlmError } from "@llayer/core";
import { extend } from "@llayer/core/kit";
import type { ApiKey } from "../db/index.js";

type Metadata = NonNullable<Call["metadata"]>;

const mostLabelLength = 200;
const unprintable = /[\p{Cc}\p{Cs}]/u;

export function isLabel(text: string | undefined): text is string {
  return text !== undefined && text.length <= mostLabelLength && !unprintable.test(text);
}

/** Who is calling. The key alone gives the tenant, and a user's key its user. */
export function metadataOf(key: ApiKey, headers: IncomingHttpHeaders, requestId: string, address: string): Metadata {
  const metadata: Record<string, string> = { requestId, address, key: key.id, tenant: key.tenant };
  const user = key.user ?? headerText(headers["x-llayer-user"]);
  const feature = headerText(headers["x-llayer-feature"]);
  const conversation = headerText(headers["x-llayer-conversation"]);
  if (user) metadata.user = user;
  if (feature) metadata.feature = feature;
  if (conversation) metadata.conversation = conversation;
  return metadata;
}

const utf8 = new TextDecoder("utf-8", { fatal: true });

/** Node reads a header as Latin-1, which `fetch` sends, but curl sends UTF-8. Both must name the body's user. */
function headerText(value: string | string[] | undefined): string | undefined {
  const text = value?.toString();
  if (!text || !/[\x80-\xff]/.test(text)) return text;
  try {
    return utf8.decode(Buffer.from(text, "latin1"));
  } catch {
    return text;
  }
}

/** The `metadata` key by which users are counted. Tenants choose their users' names, so a name alone is no identity. */
export const userScope = "tenantUser";

/** Checks what the caller said of itself, and confines it to the caller's own counters and histories. */
export function scoped(metadata: Metadata = {}): Metadata {
  for (const name of ["user", "feature", "conversation"]) {
    if (metadata[name] === undefined || isLabel(metadata[name])) continue;
    throw new LlmError("bad-request", `The ${name} may have at most ${mostLabelLength} printable characters.`);
  }
  const { tenant, user = null, conversation } = metadata;
  const ofUser = extend(metadata, { [userScope]: JSON.stringify([tenant, user]) });
  return conversation ? extend(ofUser, { conversation: JSON.stringify([user, conversation]) }) : ofUser;
}
