import { sleep } from "@llayer/core/kit";
import { checkConduct } from "./reading.js";
import type { Subject } from "./recording.js";
import { type Plan, type Run, replay } from "./replay.js";
import { insist } from "./verdict.js";

/** Piping a body through a text decoder and a parser reads a few chunks ahead. */
const readAheadAllowed = 4;

export async function checkAbort(subject: Subject): Promise<void> {
  const moments: Record<string, (abort: () => void) => Partial<Plan>> = {
    "before the call": (abort) => {
      abort();
      return {};
    },
    "before the headers": (abort) => ({ ending: "no-headers", onStall: abort }),
    "inside the body": (abort) => ({ ending: "stall", length: 1, onStall: abort }),
    "at the first event": (abort) => ({ cuts: subject.positions(8), onEvent: abort }),
  };
  for (const [moment, arrange] of Object.entries(moments)) {
    const controller = new AbortController();
    const reason = new Error("the caller left");
    const plan = arrange(() => controller.abort(reason));
    const isStreamed = subject.modes[0] === true;
    const run = await replay(subject, { ...plan, isStreamed, call: { signal: controller.signal } });
    if (!controller.signal.aborted) continue;
    insist(run.error === reason, "abort", `aborted ${moment}, it ${ending(run)}, not with signal.reason`, run.error);
    insist(run.openBodies === 0, "body released", `aborted ${moment}, the body was left open`);
  }
}

export async function checkListenerError(subject: Subject): Promise<void> {
  const failure = new Error("the listener failed");
  const throwing = (): never => {
    throw failure;
  };
  const rejecting = (): Promise<void> => {
    const rejection = Promise.reject(failure);
    rejection.catch(() => {}); // an adapter that drops it must fail this check, not the test runner
    return rejection;
  };
  for (const onEvent of [throwing, rejecting]) {
    const run = await replay(subject, { isStreamed: true, cuts: subject.positions(8), onEvent });
    if (run.events.length === 0) return;
    insist(run.error === failure, "onEvent error", `it ${ending(run)}, not with the error from onEvent`, run.error);
    checkConduct(subject, run);
  }
}

export async function checkBackpressure(subject: Subject): Promise<void> {
  let problem: string | undefined;
  let isPending = false;
  async function hold(run: Run): Promise<void> {
    const before = run.reads;
    isPending = true;
    await sleep(0);
    isPending = false;
    if (run.reads - before > readAheadAllowed) problem ??= `the body was read ${run.reads - before} more times`;
  }
  await replay(subject, {
    isStreamed: true,
    cuts: subject.positions(64),
    onEvent(_event, run) {
      if (isPending) problem ??= "another event was sent";
      return run.events.length <= 2 ? hold(run) : undefined;
    },
  });
  if (isPending) problem ??= "the call settled";
  insist(problem === undefined, "backpressure", `${problem} while onEvent was pending`);
}

function ending({ result, error }: Run): string {
  return result ? "ended with an answer" : `ended with ${error}`;
}
