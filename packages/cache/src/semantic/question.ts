import type { ChatRequest } from "@llayer/core";
import { canonicalJson, partsOf, sha256, textOf } from "@llayer/core/kit";

// About the most that embedding models read. They cut what is longer, which makes unlike questions look alike.
const maxQuestionLength = 32_000;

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
  const partition = sha256(canonicalJson([scope, { ...request, messages: request.messages.slice(0, -1) }, media]));
  return { id: sha256(partition + text), text, partition };
}

/** Throws for anything that has no direction. */
export function unitVector(vector: readonly number[]): number[] {
  const length = Math.sqrt(vector.reduce((sum, part) => sum + part * part, 0));
  if (!(length > 0 && Number.isFinite(length))) throw new TypeError("An embedding must be finite numbers, not all 0.");
  return Array.from(vector, (part) => part / length);
}
