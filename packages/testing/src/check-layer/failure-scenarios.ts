import { type Call, type ChatRequest, classify, isLlmError, LlmError } from "@llayer/core";
import { emitEvents, textOf } from "@llayer/core/kit";
import { demand } from "./laws.js";
import type { Scenario } from "./scenario.js";
import { answer, type Outcome, type Source, streamed } from "./trial.js";

// The hint keeps a layer that retries from waiting for long.
const outage = (): LlmError => new LlmError("server", "The provider is down.", { status: 503, retryAfterMs: 1 });

function demandIdentity({ failure }: Outcome, thrown: unknown): void {
  if (!failure) return; // a layer may recover
  const { error } = failure;
  // A router that has run out of targets lists their errors.
  const isKept = error === thrown || (isLlmError(error) && error.errors?.includes(thrown) === true);
  // In a stack, a limit or a circuit may refuse the next attempt, and so have the last word.
  const wasRefused =
    classify(thrown).retryable && ["throttled", "budget", "circuit-open"].includes(classify(error).kind);
  demand(isKept || wasRefused, 7, `the provider's error was replaced by ${String(error)}`, error);
}

function failing(name: string, makeError: () => Error, failures: number): Scenario {
  return {
    name,
    law: 7,
    async run(stage) {
      for (const given of [{}, streamed]) {
        const error = makeError();
        const trial = stage.start((reply, call, attempt) =>
          attempt > failures ? answer(reply, call) : Promise.reject(error),
        );
        const outcome = await trial.ask(given);
        demandIdentity(outcome, error);
      }
    },
  };
}

function cutStream(restartable: boolean): Scenario {
  return {
    name: `a stream cut after some text${restartable ? ", on a restartable call" : ""}`,
    law: 3,
    async run(stage) {
      const error = outage();
      const trial = stage.start(async (reply, call, attempt) => {
        if (attempt > 1) return answer(reply, call);
        await emitEvents([{ type: "text", text: reply.text.slice(0, -1) }], call);
        throw error;
      });
      const outcome = await trial.ask({ ...streamed, restartable });
      const wasAnnounced = restartable && outcome.events.some(({ type }) => type === "reset");
      // An attempt that is given the text so far goes on from it, and the reader must then have the answer once.
      const shown = outcome.events.map((event) => (event.type === "text" ? event.text : "")).join("");
      const goesOn = ({ messages }: ChatRequest): boolean =>
        shown === trial.replies[0]?.text && messages.some(({ content }) => textOf(content) === shown.slice(0, -1));
      const wasRepeated = trial.attempts.some(({ afterOutput, request }) => afterOutput && !goesOn(request));
      demand(wasAnnounced || !wasRepeated, 3, "another attempt was made after output had reached the caller");
      demandIdentity(outcome, error);
    },
  };
}

const faultyObserver: Scenario = {
  name: "an onNote that throws or rejects",
  law: 7,
  async run(stage) {
    const fault = new Error("The observer failed.");
    const flaky: Source = (reply, call, attempt) => (attempt > 1 ? answer(reply, call) : Promise.reject(outage()));
    let unheard = 0;
    const throwing = (): never => {
      throw fault;
    };
    // Only looks like a rejected promise, so that ignoring it cannot bring down the test run.
    const rejecting = (): unknown => {
      unheard++;
      const handle = (onRejected?: (error: unknown) => unknown): Promise<unknown> => {
        if (!onRejected) return Promise.resolve();
        unheard--;
        return Promise.reject(fault).catch(onRejected);
      };
      // biome-ignore lint/suspicious/noThenProperty: it stands in for a promise
      return { then: (_: unknown, onRejected?: () => unknown) => handle(onRejected), catch: handle };
    };
    for (const source of [undefined, flaky]) {
      const control = await stage.start(source).ask(streamed);
      for (const onNote of [throwing, rejecting] satisfies Call["onNote"][]) {
        const { failure } = await stage.start(source).ask({ ...streamed, onNote });
        const wasHarmed = failure !== undefined && (failure.error === fault || !control.failure);
        demand(!wasHarmed, 7, "the observer's error failed the call", failure?.error);
      }
    }
    await Promise.resolve();
    demand(unheard <= 0, 7, "an observer's rejection was left unhandled");
  },
};

export const failureScenarios: readonly Scenario[] = [
  failing("a refused request", () => new LlmError("bad-request", "Refused.", { status: 400 }), Infinity),
  failing("a programming error", () => new TypeError("Not a function."), Infinity),
  failing("one server error", outage, 1),
  failing("an outage", outage, Infinity),
  cutStream(false),
  cutStream(true),
  faultyObserver,
];
