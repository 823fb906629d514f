import { randomBytes } from "node:crypto";
import { type Database, hashSecret } from "../db/index.js";

interface AdminAccess {
  readonly hash: string;
  /** Only where it was made just now: it cannot be shown again. */
  readonly credential?: string;
}

function newCredential(): string {
  return `llayer-admin-${randomBytes(32).toString("base64url")}`;
}

/** The configured credential, or the stored one, or on the first start a new one. */
export async function adminAccess({ admin }: Database, configured: string | undefined): Promise<AdminAccess> {
  if (configured) return { hash: hashSecret(configured) };
  const credential = newCredential();
  const hash = hashSecret(credential);
  if (await admin.initHash(hash)) return { hash, credential };
  return { hash: (await admin.getHash()) ?? hash };
}

export async function resetAdmin({ admin }: Database): Promise<string> {
  const credential = newCredential();
  await admin.setHash(hashSecret(credential));
  return credential;
}
