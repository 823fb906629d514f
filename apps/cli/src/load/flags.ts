import { nonNegativeNumber, positiveNumber, UsageError } from "../command.js";
import type { Plan } from "./engine.js";
import { rampLevels } from "./ramp.js";
import type { Thresholds } from "./verdict.js";

const text = { type: "string" } as const;

export const loadFlags = {
  concurrency: text,
  rate: text,
  ramp: text,
  calls: text,
  seconds: text,
  warmup: text,
  "timeout-ms": text,
  "max-in-flight": text,
  prompt: text,
  report: text,
  "max-p95-ms": text,
  "max-p99-ms": text,
  "max-error-rate": text,
  "sim-latency-ms": text,
  "sim-tokens-per-second": text,
  "sim-capacity": text,
} as const;

type Flag = keyof typeof loadFlags | "max-tokens";
type Values = { readonly [Name in Flag]?: string | undefined };

const maxCalls = 100_000;
const maxCallers = 1_000;
const minRoundsInStep = 3;

function numberFrom(values: Values, flag: Flag, max: number, read = positiveNumber): number | undefined {
  if (values[flag] === undefined) return undefined;
  const value = read(flag, values[flag]);
  if (value > max) throw new UsageError(`--${flag} can be at most ${max}, not ${values[flag]}.`);
  return value;
}

function countFrom(values: Values, flag: Flag, max: number, read = positiveNumber): number | undefined {
  const value = numberFrom(values, flag, max, read);
  if (value === undefined || Number.isInteger(value)) return value;
  throw new UsageError(`--${flag} must be a whole number, not ${values[flag]}.`);
}

export function planFrom(values: Values): Plan {
  const [mode = "concurrency", other] = (["concurrency", "rate", "ramp"] as const).filter(
    (flag) => values[flag] !== undefined,
  );
  if (other) throw new UsageError(`Give --${mode} or --${other}, not both.`);
  if (mode !== "rate" && values["max-in-flight"] !== undefined) {
    throw new UsageError("--max-in-flight applies only with --rate.");
  }
  const level = (mode === "rate" ? numberFrom(values, mode, 1_000) : countFrom(values, mode, maxCallers)) ?? 4;
  if (mode === "ramp" && level < 2) throw new UsageError("--ramp must be at least 2, to have two steps to compare.");

  const warmup = countFrom(values, "warmup", maxCalls, nonNegativeNumber) ?? 2;
  const callers = mode === "ramp" ? minRoundsInStep * rampLevels(level).reduce((sum, step) => sum + step) : level;
  const needed = warmup + (mode === "rate" ? 1 : callers);
  const calls = countFrom(values, "calls", maxCalls) ?? 100;
  if (calls < needed) {
    throw new UsageError(
      `--${mode} ${level} with a warm-up of ${warmup} needs --calls ${needed} or more, not ${calls}.`,
    );
  }
  return {
    mode,
    level,
    calls,
    warmup,
    seconds: numberFrom(values, "seconds", 3_600) ?? 30,
    timeoutMs: countFrom(values, "timeout-ms", 600_000) ?? 30_000,
    maxInFlight: countFrom(values, "max-in-flight", maxCallers) ?? 100,
  };
}

export function maxTokensFrom(values: Values): number {
  return countFrom(values, "max-tokens", 100_000) ?? 32;
}

export function thresholdsFrom(values: Values): Thresholds {
  return {
    p95: numberFrom(values, "max-p95-ms", Number.MAX_VALUE),
    p99: numberFrom(values, "max-p99-ms", Number.MAX_VALUE),
    errorRate: numberFrom(values, "max-error-rate", 1, nonNegativeNumber),
  };
}

interface Simulation {
  readonly latencyMs: number;
  readonly tokensPerSecond: number;
  readonly capacity: number | undefined;
}

export function simulationFrom(values: Values, isSimulated: boolean): Simulation {
  const given = Object.keys(values).find((flag) => flag.startsWith("sim-"));
  if (given && !isSimulated) throw new UsageError(`--${given} applies only to the simulator, not to a real model.`);
  return {
    latencyMs: numberFrom(values, "sim-latency-ms", 600_000, nonNegativeNumber) ?? 100,
    tokensPerSecond: countFrom(values, "sim-tokens-per-second", 1_000_000) ?? 200,
    capacity: countFrom(values, "sim-capacity", maxCallers),
  };
}
