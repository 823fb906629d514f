import type { Part } from "@llayer/core";
import { z } from "zod";

/**
 * A seal carries a reply's signatures through a client that knows only `signature` or `encrypted_content`. There is one
 * for the whole reply, because signatures are known only when a stream has ended, and sit on text and calls too.
 */
const family = "llayer.";
const prefix = `${family}1.`;
const maxSealLength = 4 * 1024 * 1024;
const maxEntries = 4096;
const maxDepth = 16;

/** Stands where a format requires a signature and there is none. It is never sent on. */
export const emptySeal = prefix;

/**
 * A client can write its own seal, so only signatures are read from one. What an adapter would paste into a request as
 * content (a hosted tool's block, say) would pass the guards unseen, and is left behind.
 */
const signatures = z.object({
  signature: z.string().optional(),
  redacted: z.string().optional(),
  thoughtSignature: z.string().optional(),
  signsMedia: z.boolean().optional(),
  encryptedContent: z.string().optional(),
  isFullText: z.boolean().optional(),
  id: z.string().optional(),
  phase: z.string().optional(),
  echo: z.string().optional(),
  // The fingerprints by which the Claude adapters leave out thinking whose history has changed.
  seal: z.object({ version: z.int(), author: z.string(), prefix: z.string(), text: z.string() }).optional(),
  reasoning_details: z.array(z.unknown()).refine(isShallow).optional(),
  extra_content: z.unknown().refine(isShallow).optional(),
});
const opaque = z.object({ issuer: z.string(), data: signatures }).optional();
const entry = z.discriminatedUnion("type", [
  z.object({ type: z.literal("reasoning"), text: z.string(), opaque }),
  z.object({ type: z.literal("text"), length: z.int().min(0), opaque }),
  z.object({ type: z.literal("tool-call"), id: z.string(), opaque }),
]);
const entries = z.array(z.unknown()).max(maxEntries).pipe(z.array(entry));

export type SealEntry = z.infer<typeof entry>;

function isShallow(value: unknown): boolean {
  const fits = (inner: unknown, depth: number): boolean =>
    typeof inner !== "object" || inner === null || (depth > 0 && Object.values(inner).every((v) => fits(v, depth - 1)));
  return fits(value, maxDepth);
}

/** Nothing where only text is marked: no provider needs that back, and plain replies stay plain. */
export function sealOf(parts: readonly Part[]): string | undefined {
  if (!parts.some((part) => part.opaque && part.type !== "text")) return undefined;
  const layout = entries.safeParse(
    parts.flatMap((part): object[] => {
      const { type, opaque } = part;
      if (type === "text") return [{ type, length: part.text.length, opaque }];
      if (type === "reasoning") return [{ type, text: part.text, opaque }];
      return type === "tool-call" ? [{ type, id: part.id, opaque }] : [];
    }),
  );
  if (!layout.success) return undefined;
  const seal = prefix + base64Of(JSON.stringify(layout.data));
  // One that would be refused on its return would end the conversation.
  return seal.length <= maxSealLength ? seal : undefined;
}

/** Reads a field that may hold a seal. Any other signature has no known issuer, so it never reaches a provider. */
export const sealField = z.string().transform((seal, context): SealEntry[] | "foreign" => {
  if (seal === "" || seal === emptySeal) return [];
  if (!seal.startsWith(family)) return "foreign";
  const refuse = (message: string): never => {
    context.addIssue({ code: "custom", message });
    return z.NEVER;
  };
  if (!seal.startsWith(prefix)) return refuse("was written by another version of this server; leave the block out");
  if (seal.length > maxSealLength) return refuse(`is longer than ${maxSealLength} characters`);
  try {
    const bytes = Uint8Array.from(atob(seal.slice(prefix.length)), (char) => char.charCodeAt(0));
    return entries.parse(JSON.parse(new TextDecoder().decode(bytes)));
  } catch {
    return refuse("is damaged; send it back unchanged, or leave the block out");
  }
});

export function base64Of(text: string): string {
  const bytes = new TextEncoder().encode(text);
  let binary = "";
  for (let at = 0; at < bytes.length; at += 8192) binary += String.fromCharCode(...bytes.subarray(at, at + 8192));
  return btoa(binary);
}
