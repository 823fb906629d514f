import { sha256 } from "@llayer/core/kit";

// Postgres refuses NUL and half a surrogate pair, and SQLite cuts text at the first.
const unstorable = /[\0\p{Cs}]/gu;
const longestName = 256;

export function storableText(text: string, longest: number): string {
  const kept = text.length > longest ? `${text.slice(0, longest - 1)}…` : text;
  // A slice keeps the whole of its source alive, and a copy does not.
  return (kept === text ? kept : Buffer.from(kept).toString()).replace(unstorable, "\uFFFD");
}

/** A name that has to be altered ends in its hash, so that two users never become one. */
export function storableName(name: string): string {
  if (name.length <= longestName && name.search(unstorable) < 0) return name;
  return `${storableText(name, longestName - 17)}#${sha256(JSON.stringify(name)).slice(0, 16)}`;
}
