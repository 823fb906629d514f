import type { ChatRequest } from "@llayer/core";
import { canonicalJson, partsOf, sha256, textOf } from "@llayer/core/kit";

// About the most that embedding models read. They cut what is longer, which makes unlike questions look alike.
const maxQuestionLength = 32_000;
const standIn = /<[A-Z][A-Z\d_]{0,39}_[\da-f]{1,16}>/g;

export interface Question {
  readonly id: string;
  readonly text: string;
  /** The digest of everything else, which must match exactly. */
  readonly partition: string;
}

/** Undefined where the request does not end in a user's text of a length that can be compared. */
export function questionOf(request: ChatRequest, scope: unknown): Question | undefined {
  const last = request.messages.at(-1);
  if (last?.role !== "user" || request.native?.thread?.name) return undefined;
  const text = textOf(last.content);
  if (text.length > maxQuestionLength || text.trim() === "") return undefined;
  const media = partsOf(last.content).filter((part) => part.type !== "text" || part.native?.block);
  const rest = { ...request, messages: request.messages.slice(0, -1) };
  const partition = sha256(canonicalJson([scope, rest, media, ...exactPartsOf(text)]));
  return { id: sha256(partition + text), text, partition };
}

/**
 * An embedding cannot tell whom a stand-in of `pii` means, so a similar question must have the same one. Two of them are
 * numbered as they come, and so change places with the wording: then only the very same text will do.
 */
function exactPartsOf(text: string): string[] {
  const standIns = [...new Set(text.match(standIn))];
  return standIns.length > 1 ? [text] : standIns;
}

/** Throws for anything that has no direction. */
export function unitVector(vector: readonly number[]): number[] {
  const length = Math.sqrt(vector.reduce((sum, part) => sum + part * part, 0));
  if (!(length > 0 && Number.isFinite(length))) throw new TypeError("An embedding must be finite numbers, not all 0.");
  return Array.from(vector, (part) => part / length);
}
