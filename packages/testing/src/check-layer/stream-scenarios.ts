import { isDeepStrictEqual } from "node:util";
import type { Completion, StreamEvent } from "@llayer/core";
import { emitEvents, eventsOf, isOutput, sleep } from "@llayer/core/kit";
import { demand, type Law } from "./laws.js";
import { resultOf, type Scenario, type Stage } from "./scenario.js";
import { answer, type Source, streamed } from "./trial.js";

// A layer may read this many events ahead of a slow caller.
const maxReadAhead = 32;
const answerFields = ["parts", "text", "toolCalls", "finishReason", "usage", "cost", "object"];

async function demandSameAnswer(stage: Stage, result: Completion, law: Law): Promise<void> {
  const whole = resultOf(await stage.start().ask(), law);
  for (const field of answerFields) {
    const isSame = isDeepStrictEqual(Reflect.get(result, field), Reflect.get(whole, field));
    demand(isSame, law, `\`${field}\` differs from that of an unstreamed call`);
  }
}

function cutInto(sizes: readonly number[]): Source {
  return async (reply, call) => {
    let turn = 0;
    const events = eventsOf(reply).flatMap((event): StreamEvent[] => {
      if (event.type !== "text" && event.type !== "reasoning") return [event];
      const pieces: StreamEvent[] = [];
      for (const rest = [...event.text]; rest.length > 0; ) {
        pieces.push({ type: event.type, text: rest.splice(0, sizes[turn++ % sizes.length]).join("") });
      }
      return pieces;
    });
    await emitEvents(events, call);
    return reply;
  };
}

function orderOf(events: readonly StreamEvent[]): string {
  const types = events.filter(isOutput).map(({ type }) => type);
  const kept = types.filter((type) => type === "text" || type === "tool-call");
  return kept.filter((type, index) => type !== kept[index - 1]).join();
}

export function chunkedScenario(sizes: readonly number[]): Scenario {
  return {
    name: `a reply in chunks of ${sizes.join(", ")} characters`,
    law: 1,
    async run(stage) {
      const trial = stage.start(cutInto(sizes));
      const outcome = await trial.ask(streamed);
      const result = resultOf(outcome, 1);
      await demandSameAnswer(stage, result, 1);
      // Where a layer rewrote the reply, there is no telling which event stands for which.
      if (!isDeepStrictEqual(result.parts, trial.replies[0]?.parts) || !outcome.events.some(isOutput)) return;
      const [seen, expected] = [orderOf(outcome.events), orderOf(eventsOf(result))];
      demand(seen === expected, 2, `the events came as "${seen}", but the parts are "${expected}"`);
    },
  };
}

export const streamScenarios: readonly Scenario[] = [
  {
    name: "the same request again",
    law: 2,
    async run(stage) {
      const trial = stage.start();
      for (const call of [streamed, streamed, {}, streamed]) await trial.ask(call);
    },
  },
  {
    name: "a provider that emits no events",
    law: 2,
    async run(stage) {
      await demandSameAnswer(stage, resultOf(await stage.start(async (reply) => reply).ask(streamed), 1), 1);
    },
  },
  {
    name: "a slow caller",
    law: 4,
    async run(stage) {
      const trial = stage.start((reply, call) => answer(reply, call, 1));
      let stall: Promise<void> | undefined;
      let readAhead = 0;
      const outcome = await trial.ask({
        onEvent(event) {
          if (stall || !isOutput(event)) return stall;
          const [before, attempts] = [trial.sent.length, trial.attempts.length];
          stall = sleep(stage.stallMs).then(() => {
            readAhead = (trial.sent.length - before) / attempts;
          });
          return stall;
        },
      });
      await stall;
      resultOf(outcome, 4);
      demand(readAhead <= maxReadAhead, 2, `the source ran ${readAhead} events ahead: return onEvent's promise to it`);
    },
  },
  {
    name: "a reset from beneath",
    law: 3,
    async run(stage) {
      const trial = stage.start(async (reply, call) => {
        const draft: StreamEvent = { type: "text", text: reply.text.slice(0, Math.ceil(reply.text.length / 2)) };
        if (call?.restartable) await emitEvents([draft, { type: "reset" }], call);
        return answer(reply, call);
      });
      await demandSameAnswer(stage, resultOf(await trial.ask({ ...streamed, restartable: true }), 3), 3);
    },
  },
  {
    name: "unknown Call fields and event types",
    law: 6,
    async run(stage) {
      const novelty = { type: "from-a-later-version" } as unknown as StreamEvent; // unknown on purpose
      const trial = stage.start(async (reply, call) => {
        await emitEvents([novelty], call);
        return answer(reply, call);
      });
      const extra = { fromALaterVersion: 7 };
      const outcome = await trial.ask({ ...streamed, ...extra });
      resultOf(outcome, 6);
      const plain = stage.start();
      await plain.ask({ fresh: false, ...extra });
      for (const { call } of [...trial.attempts, ...plain.attempts]) {
        demand(Reflect.get(call ?? {}, "fromALaterVersion") === 7, 6, "an unknown Call field was dropped");
      }
      const wasPassedOn = outcome.events.some(({ type }) => type === novelty.type);
      demand(wasPassedOn || !trial.sent.includes(novelty), 6, "an event of an unknown type was dropped");
    },
  },
];
