import { redact } from "@llayer/pii";
import type { StackConfig } from "./config.js";

/** Masks, for logs, what `pii` is set to find and the usual types too: narrowing `pii` must not widen a log. */
export function redactorFor(setting: StackConfig["pii"]): (text: string) => Promise<string> {
  const { types, phoneCountries, patterns, maxPatternLength, detectors } = typeof setting === "object" ? setting : {};
  return async (text) => {
    const masked = await redact(text, { types, phoneCountries, patterns, maxPatternLength, detectors });
    return types ? redact(masked) : masked;
  };
}
