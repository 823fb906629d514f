import type { Complete } from "@llayer/core";
import { UsageError } from "./command.js";

export interface Target {
  readonly model: string;
  readonly complete: Complete;
}

/** Reads "provider/model". The model's own id may hold more slashes. */
export async function targetFor(name: string): Promise<Target> {
  // Loaded late, because the demo on the simulator has no need of it.
  const { provider } = await import("@llayer/stack");
  return asUsageError(name, () => provider(name));
}

/** A model's name that `read` refuses is a fault of the command line. */
export function asUsageError<Result>(name: string, read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof TypeError)) throw error;
    throw new UsageError(error.message.replace(/^provider: the configuration/, () => `"${name}"`));
  }
}

export function isSimulated(name: string): boolean {
  return /^simulator(\/.+)?$/.test(name);
}

/** A key that merely lies in the environment is never spent: a real model must be named. */
export function modelNames({
  model = [],
}: {
  readonly model?: string | readonly string[] | undefined;
}): [string, ...string[]] {
  const [first, ...rest] = [model].flat().map((name) => name.trim());
  return [first ?? (process.env.LLAYER_MODEL?.trim() || "simulator"), ...rest];
}
