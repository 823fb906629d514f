import type { ChatRequest } from "@llayer/core";
import { accepts, checkOptions, isRecord } from "@llayer/core/kit";
import { fromBase64 } from "../base64.js";
import { checkAbort, checkBackpressure, checkListenerError } from "./caller.js";
import { checkPrivacy } from "./privacy.js";
import { checkReading, checkTruncation } from "./reading.js";
import type { MakeProvider, Recording, Subject } from "./recording.js";
import { checkRemainders } from "./remainders.js";
import { Breach } from "./verdict.js";

export interface CheckProviderOptions {
  /** Decides where bodies are cut. Default: 1. */
  readonly seed?: number;
  /** What every call asks. Default: one user message, for the model "test-model". */
  readonly request?: ChatRequest;
  /** Also serves recorded streams to unstreamed calls, and whole replies to streamed ones. Default: true. */
  readonly bothWays?: boolean;
}

const plainRequest: ChatRequest = { model: "test-model", messages: [{ role: "user", content: "Say something." }] };

/**
 * Replays recorded responses through an adapter, and rejects at the first rule that it breaks.
 *
 * @example
 * await checkProvider((fetch) => acme({ apiKey: "made-up-key", fetch }), recordings);
 */
export async function checkProvider(
  make: MakeProvider,
  recordings: readonly Recording[],
  options: CheckProviderOptions = {},
): Promise<void> {
  checkOptions("checkProvider", options, {
    seed: accepts.integer(0),
    request: accepts.object,
    bothWays: accepts.boolean,
  });
  if (typeof make !== "function") throw new TypeError("checkProvider: give a function from a fetch to an adapter.");
  if (!Array.isArray(recordings) || recordings.length === 0) {
    throw new TypeError("checkProvider: give a list of at least one recording.");
  }
  const { seed = 1 } = options;
  for (const [index, recording] of recordings.entries()) {
    const name = recording?.name ?? recording?.file ?? `recording ${index + 1}`;
    const subject = subjectOf(make, recording, name, options, seed);
    const checks = {
      "expected reading": checkReading,
      truncation: checkTruncation,
      abort: checkAbort,
      ...(subject.modes.includes(true) && { backpressure: checkBackpressure, "onEvent error": checkListenerError }),
      metadata: checkPrivacy,
      remainders: checkRemainders,
    };
    for (const [stage, run] of Object.entries(checks)) {
      await run(subject).catch((error: unknown) => {
        const { check, message, cause } = error instanceof Breach ? error : new Breach(stage, String(error), error);
        throw new Error(`checkProvider: ${name} fails "${check}" (seed ${seed}): ${message}`, { cause });
      });
    }
  }
}

function subjectOf(
  make: MakeProvider,
  recording: Recording,
  name: string,
  { request = plainRequest, bothWays = true }: CheckProviderOptions,
  seed: number,
): Subject {
  const content = recording?.bodyBase64 ?? recording?.body;
  if (typeof content !== "string" || !Number.isInteger(recording.status) || !isRecord(recording.expected as unknown)) {
    throw new TypeError(`checkProvider: ${name} needs "status", "expected", and "body" or "bodyBase64".`);
  }
  const bytes = recording.bodyBase64 === undefined ? new TextEncoder().encode(content) : fromBase64(content);
  const isStream = /stream|ndjson/i.test(new Headers(recording.headers).get("content-type") ?? "");
  let state = seed;
  function position(): number {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
    return 1 + Math.floor((state / 2 ** 32) * (bytes.length - 1));
  }
  return {
    make,
    request,
    recording,
    bytes,
    modes: bothWays ? [true, false] : [isStream],
    mustFail: Boolean(recording.expected.error ?? recording.expected.kind),
    positions: (count) =>
      bytes.length < 2 ? [] : [...new Set(Array.from({ length: count }, position))].sort((a, b) => a - b),
  };
}
