import { readEnv } from "@llayer/core/kit";

/** What is switched off. */
export interface KillSwitchState {
  /** Every call that the switch covers. */
  readonly all: boolean;
  /** Calls whose `metadata.feature` is one of these. */
  readonly features: readonly string[];
}

const nothing: KillSwitchState = { all: false, features: [] };
const yes = new Set(["1", "true", "on", "yes", "all", "*"]);
const no = new Set(["", "0", "false", "off", "no", "none"]);
// Some loaders of .env files leave the quotes in.
const quotes = /["']/g;

/** Reads a variable that holds a yes, a no, or features with commas between them. */
export function stateInEnv(name: string | undefined): KillSwitchState {
  const value = name === undefined ? undefined : readEnv(name);
  if (value === undefined) return nothing;
  const words = value.split(",").map((word) => word.replace(quotes, "").trim());
  return {
    all: words.some((word) => yes.has(word.toLowerCase())),
    features: words.filter((word) => !yes.has(word.toLowerCase()) && !no.has(word.toLowerCase())),
  };
}
