import { type Call, classify, LlmError } from "@llayer/core";
import { eventsOf, isOutput, sleep } from "@llayer/core/kit";
import { mock } from "../mock.js";
import { demand } from "./laws.js";
import type { Scenario } from "./scenario.js";
import { answer, type Outcome, type Source, streamed } from "./trial.js";

/** Trouble that a caller makes. `begin` marks the moment, and gives the error that the call must reject with. */
type Trouble = (begin: () => Error, abort: () => void) => { readonly call?: Call; readonly source?: Source };

const hang: Source = (_reply, call) => mock({ hang: true })({ messages: [] }, call);
const troubledCalls = 12;

const troubles: Record<string, Trouble> = {
  "an abort while the provider is silent": (_begin, abort) => ({
    source(reply, call, attempt) {
      setTimeout(abort, 1);
      return hang(reply, call, attempt);
    },
  }),
  "an abort after a failure that asks for a wait": (_begin, abort) => ({
    async source() {
      setTimeout(abort, 1);
      throw new LlmError("rate-limit", "Busy.", { status: 429, retryAfterMs: 30_000 });
    },
  }),
  "an abort during the stream": (_begin, abort) => ({
    call: { onEvent: (event) => (isOutput(event) ? abort() : undefined) },
  }),
  "an abort while onEvent is pending": (_begin, abort) => ({
    call: { onEvent: (event) => (isOutput(event) ? sleep(1).then(abort) : undefined) },
  }),
  "an onEvent that throws": (begin) => ({
    call: {
      onEvent() {
        throw begin();
      },
    },
  }),
  "an onEvent that rejects": (begin) => ({
    call: {
      onEvent(event) {
        if (!isOutput(event)) return undefined;
        const rejection = Promise.reject(begin());
        rejection.catch(() => {}); // a layer that ignores it is reported, and the test run goes on
        return rejection;
      },
    },
  }),
};

function troubleScenario([name, trouble]: [string, Trouble]): Scenario {
  return {
    name,
    law: 4,
    async run(stage) {
      for (const mode of [{}, streamed, { ...streamed, restartable: true }]) {
        // Retryable on its face, so that a layer must tell by where it came from.
        const reason = new LlmError("network", "The caller has gone.", { retryAfterMs: 1 });
        const controller = new AbortController();
        let attemptsBefore: number | undefined;
        const begin = (): Error => {
          if (!trial.outcomes[0]?.settled) attemptsBefore ??= trial.attempts.length;
          return reason;
        };
        const { call, source } = trouble(begin, () => controller.abort(begin()));
        const trial = stage.start(source);
        const { failure } = await trial.ask({ ...mode, ...call, signal: controller.signal });
        await sleep(2);
        if (attemptsBefore === undefined) continue; // the call was over first
        demand(failure?.error === reason, 4, "the call did not reject with the caller's own error", failure?.error);
        demand(trial.attempts.length === attemptsBefore, 4, "the provider was called again after the caller had gone");
      }
    },
  };
}

function leavingCall(how: "abort" | "throw"): Call {
  const controller = new AbortController();
  const reason = new LlmError("network", "The caller has gone.", { retryAfterMs: 1 });
  const onEvent = (): void => {
    if (how === "throw") throw reason;
    controller.abort(reason);
  };
  return { signal: controller.signal, onEvent };
}

function failedExcept({ failure }: Outcome, ...excused: string[]): boolean {
  return failure !== undefined && !excused.includes(classify(failure.error).kind);
}

function bystanderScenario(how: "abort" | "throw"): Scenario {
  return {
    name: `callers that ${how === "abort" ? "abort" : "throw from onEvent"}, beside one that stays`,
    law: 4,
    async run(stage) {
      const shared = stage.start((reply, call) => sleep(1, call?.signal).then(() => answer(reply, call)));
      const [, beside] = await Promise.all([shared.ask(leavingCall(how)), shared.ask(streamed)]);
      demand(!failedExcept(beside, "throttled", "budget"), 4, "it failed a call beside it", beside.failure?.error);

      const [troubled, control] = [stage.start(), stage.start()];
      for (let count = 0; count < troubledCalls; count++) {
        await troubled.ask(leavingCall(how));
        await control.ask(streamed);
      }
      await sleep(1);
      if ((await control.ask()).failure) return; // the layer's own limit is reached either way
      const later = await troubled.ask();
      const cause = later.failure?.error;
      demand(!failedExcept(later, "throttled", "budget"), 4, "their trouble was counted against a later call", cause);
      demand(!failedExcept(later, "budget"), 5, "their slots were not given back", cause);
    },
  };
}

export const callerScenarios: readonly Scenario[] = [
  {
    name: "an abort before the call",
    law: 4,
    async run(stage) {
      const reason = new Error("The caller has gone.");
      const [unused, used] = [stage.start(), stage.start()];
      await used.ask();
      for (const trial of [unused, used]) {
        const { failure } = await trial.ask({ signal: AbortSignal.abort(reason) });
        const isExcused = trial === used && ["throttled", "budget"].includes(classify(failure?.error).kind);
        demand(failure?.error === reason || isExcused, 4, "the call did not reject with signal.reason", failure?.error);
      }
      demand(unused.attempts.length <= 1, 4, "an aborted call was tried again");
    },
  },
  ...Object.entries(troubles).map(troubleScenario),
  {
    name: "a provider that ignores an abort",
    law: 2,
    async run(stage) {
      const controller = new AbortController();
      const running: Promise<void>[] = [];
      const trial = stage.start(async (reply, call) => {
        const work = (async () => {
          await sleep(1);
          controller.abort();
          await sleep(3);
          for (const event of eventsOf(reply)) await call?.onEvent?.(event);
        })();
        running.push(work);
        await work;
        return reply;
      });
      await trial.ask({ ...streamed, signal: controller.signal });
      await Promise.allSettled(running);
    },
  },
  bystanderScenario("abort"),
  bystanderScenario("throw"),
];
