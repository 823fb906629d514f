import type { ChatRequest, Completion } from "@llayer/core";
import { breach, type Law } from "./laws.js";
import type { Outcome, Source, Trial } from "./trial.js";

export interface Stage {
  /** Makes a new layer over a provider, which by default answers well. */
  start(source?: Source, request?: ChatRequest): Trial;
  readonly request: ChatRequest;
  readonly stallMs: number;
}

export interface Scenario {
  readonly name: string;
  /** The law to blame if a call never settles. */
  readonly law: Law;
  run(stage: Stage): Promise<void>;
}

export function resultOf({ result, failure }: Outcome, law: Law): Completion {
  if (result) return result;
  throw breach(law, `the call should have succeeded, but gave ${String(failure?.error)}`, failure?.error);
}
