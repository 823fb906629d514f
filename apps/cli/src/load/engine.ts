import { onAbort } from "@llayer/core/kit";
import { type Figures, figuresOf } from "./figures.js";
import { closedLoop, openLoop, type Pacing, watchLag } from "./pacing.js";
import { isPastKnee, kneeOf, rampLevels, type Step } from "./ramp.js";
import { type Sample, type Send, timeCall } from "./sample.js";

export interface Plan {
  readonly mode: "concurrency" | "rate" | "ramp";
  /** Callers, calls a second, or the callers of a ramp's top step. */
  readonly level: number;
  /** This and `seconds` include the warm-up. */
  readonly calls: number;
  readonly seconds: number;
  readonly warmup: number;
  readonly timeoutMs: number;
  readonly maxInFlight: number;
}

export interface TimedSample extends Sample {
  /** Milliseconds from the end of the warm-up. */
  readonly dueMs: number;
}

export interface Run {
  readonly stoppedBy: "calls" | "time" | "knee" | "cap" | "interrupt";
  /** Why the dollar cap refused a call. */
  readonly refusal?: string | undefined;
  readonly total: Figures;
  /** A ramp's finished steps. */
  readonly steps: readonly Step[];
  readonly knee: number | null;
  /** Calls in flight at an interrupt, which are in no figure. */
  readonly unfinished: number;
  readonly generatorLagMs: number;
  readonly samples: readonly TimedSample[];
}

interface RunState {
  readonly samples: TimedSample[];
  readonly steps: Step[];
  unfinished: number;
  refusal?: string;
}

/** Runs a plan. An abort ends it at once, with the figures so far. */
export async function runLoad(send: Send, plan: Plan, signal: AbortSignal, onCall?: () => void): Promise<Run> {
  const deadline = performance.now() + plan.seconds * 1_000;
  const stopper = new AbortController();
  const stopListening = onAbort(signal, () => stopper.abort());
  const state: RunState = { samples: [], steps: [], unfinished: 0 };

  const measure = async (dueAt: number): Promise<Sample | undefined> => {
    const sample = await timeCall(send, dueAt, plan.timeoutMs, signal);
    onCall?.();
    if (sample.failure && signal.aborted) {
      state.unfinished++;
    } else if (sample.failure?.kind === "budget") {
      // Our own cap, not the server's failure. Calls in flight are paid for, so they may finish.
      state.refusal ??= sample.failure.message;
      stopper.abort();
    } else {
      return sample;
    }
    return undefined;
  };

  await closedLoop(Math.min(plan.warmup, plan.mode === "concurrency" ? plan.level : 1), {
    calls: plan.warmup,
    deadline,
    stop: stopper.signal,
    launch: async (dueAt) => void (await measure(dueAt)),
  });

  const startedAt = performance.now();
  const pacing: Pacing = {
    calls: plan.calls - plan.warmup,
    deadline,
    stop: stopper.signal,
    async launch(dueAt) {
      const sample = await measure(dueAt);
      if (sample) state.samples.push({ ...sample, dueMs: dueAt - startedAt });
    },
  };
  const endWatch = watchLag();
  let dropped = 0;
  let planned = pacing.calls;
  if (plan.mode === "rate") dropped = await openLoop(plan.level, plan.maxInFlight, pacing);
  else if (plan.mode === "concurrency") await closedLoop(plan.level, pacing);
  else planned = await climb(plan.level, pacing, state);
  const elapsedMs = performance.now() - startedAt;
  const generatorLagMs = endWatch();
  stopListening();

  const total = figuresOf(state.samples, dropped, elapsedMs);
  const stoppedBy = signal.aborted ? "interrupt" : reasonForEnd(state, total.calls < planned);
  return { ...state, stoppedBy, total, knee: kneeOf(state.steps)?.concurrency ?? null, generatorLagMs };
}

function reasonForEnd({ refusal, steps }: RunState, hasCallsLeft: boolean): Run["stoppedBy"] {
  if (refusal !== undefined) return "cap";
  if (!hasCallsLeft) return "calls";
  return isPastKnee(steps) ? "knee" : "time";
}

/** Runs a ramp's steps, and gives the number of calls that it planned. */
async function climb(top: number, pacing: Pacing, { samples, steps }: RunState): Promise<number> {
  const levels = rampLevels(top);
  const callers = levels.reduce((sum, level) => sum + level);
  // Whole rounds, because a half-empty last round would read as lost throughput.
  const rounds = Math.floor(pacing.calls / callers);
  for (const [index, concurrency] of levels.entries()) {
    const startedAt = performance.now();
    if (startedAt >= pacing.deadline || isPastKnee(steps)) break;
    const deadline = startedAt + (pacing.deadline - startedAt) / (levels.length - index);
    const first = samples.length;
    await closedLoop(concurrency, { ...pacing, calls: rounds * concurrency, deadline });
    // A step that was cut short would pass for a knee.
    if (pacing.stop.aborted) break;
    steps.push({ concurrency, ...figuresOf(samples.slice(first), 0, performance.now() - startedAt) });
  }
  return rounds * callers;
}
