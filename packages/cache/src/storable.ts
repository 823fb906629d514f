import { isCompletion, isDegraded } from "@llayer/core/kit";

const maxDepth = 128;

/** Whether a result is a whole, first-choice answer. */
export function mayStore(result: unknown): boolean {
  if (isDegraded(result)) return false;
  if (!isCompletion(result)) return !isBlank(result);
  return (result.finishReason === "stop" || result.finishReason === "tool-calls") && !isBlank(result);
}

/** A reply with nothing in it, or only reasoning, which asking again may well mend. */
export function isBlank(result: unknown): boolean {
  if (typeof result === "string") return result === "";
  if (!isCompletion(result) || result.text !== "") return false;
  return result.parts.every((part) => part.type === "reasoning" || (part.type === "text" && !part.native?.block));
}

/** A result's JSON, or `undefined` where reading that back would give something else. */
export function snapshotOf(result: unknown): string | undefined {
  try {
    return survivesJson(result, 0) ? JSON.stringify(result) : undefined;
  } catch {
    return undefined; // a getter threw, or the text is too long for a string
  }
}

function survivesJson(value: unknown, depth: number): boolean {
  if (typeof value !== "object") {
    return typeof value === "string" || typeof value === "boolean" || Number.isFinite(value);
  }
  if (value === null) return true;
  if (depth >= maxDepth) return false;
  if (!Array.isArray(value)) {
    const prototype = Object.getPrototypeOf(value);
    // Another realm, such as a test runner's sandbox, has an Object of its own.
    if (prototype !== Object.prototype && prototype !== null && Object.getPrototypeOf(prototype) !== null) return false;
    for (const key in value) {
      const item: unknown = (value as Record<string, unknown>)[key]; // one of its keys
      if (item !== undefined && !survivesJson(item, depth + 1)) return false;
    }
    return true;
  }
  for (const item of value) if (!survivesJson(item, depth + 1)) return false;
  return true;
}
