import { timingSafeEqual } from "node:crypto";
import { hashSecret } from "./db/index.js";

export function bearerOf(authorization: string | undefined): string | undefined {
  return /^bearer +(\S+)$/i.exec(authorization ?? "")?.[1];
}

/** Hashes have one length, so the comparison's time tells nothing of the credential. */
export function bearsCredential(authorization: string | undefined, credentialHashes: readonly string[]): boolean {
  const credential = bearerOf(authorization);
  if (credential === undefined) return false;
  const given = Buffer.from(hashSecret(credential));
  return credentialHashes.some((hash) => hash.length === given.length && timingSafeEqual(Buffer.from(hash), given));
}
