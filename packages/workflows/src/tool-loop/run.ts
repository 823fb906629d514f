import type { Call, ChatRequest, Complete } from "@llayer/core";
import type { Spend } from "../spend.js";
import { dollarLimit } from "./limits.js";
import type { ToolLoopOptions } from "./options.js";
import type { StepSetting } from "./run-tools.js";
import type { Toolbox } from "./toolbox.js";

/** What stays the same through one run of the loop. */
export interface Run {
  readonly options: ToolLoopOptions;
  readonly toolbox: Toolbox;
  readonly next: Complete;
  readonly request: ChatRequest;
  readonly call: Call | undefined;
  readonly spend: Spend;
}

export function settingOf(
  { options, call, spend }: Run,
  toolbox: Toolbox,
  callersTools: ReadonlySet<string>,
): StepSetting {
  const { approve, maxUsd, concurrency = 8, maxResultChars = 50_000, resultEvents } = options;
  const { onEvent: _onEvent, restartable: _restartable, ...unstreamed } = call ?? {};
  return {
    toolbox,
    callersTools,
    concurrency,
    maxResultChars,
    approve,
    call: unstreamed,
    audience: resultEvents ? call : undefined,
    addSpend: (spent) => spend.add(spent),
    isSpent: () => dollarLimit(spend.totals().cost, maxUsd) !== undefined,
  };
}
