import type { Call, Completion, StreamEvent } from "@llayer/core";
import { abortable, emitEvents } from "@llayer/core/kit";
import { assemble, type Origin } from "./assembly.js";
import type { Decoder } from "./decoder.js";
import { type Scene, statusError, transportError } from "./errors.js";
import { intakeFor } from "./intake.js";
import type { Private } from "./scrub.js";
import { isResponse, type Puller, pull, type Source } from "./source.js";

/** How long to wait for usage after the finish reason, on a stream that neither ends nor sends its terminal event. */
const trailerWithinMs = 2_000;
/** How long to wait for the body's end after the terminal event. A body read to its end keeps its connection for reuse. */
const closeWithinMs = 20;
const maxClosingReads = 8;

/**
 * Reads a provider's reply into a completion, and sends its events to `call.onEvent` on the way.
 *
 * @example
 * const complete: Complete = async (request, call) =>
 *   normalize(chatDecoder, await sdk.chat.completions.create(params, { signal: call?.signal }), call);
 */
export function normalize(decoder: Decoder, source: Source, call?: Call): Promise<Completion> {
  return readReply(decoder, source, call, { provider: decoder.provider, issuer: decoder.provider });
}

export async function readReply(
  decoder: Decoder,
  source: Source,
  call: Call | undefined,
  origin: Origin,
  hidden?: Private,
): Promise<Completion> {
  const signal = call?.signal;
  const headers = isResponse(source) ? source.headers : undefined;
  const scene: Scene = {
    provider: origin.provider,
    readError: decoder.readError,
    hidden,
    headers,
    onBody: origin.lossless?.onErrorBody,
  };
  if (isResponse(source) && (source.status < 200 || source.status >= 300))
    throw await statusError(source, scene, signal);

  const assembly = assemble(origin, call?.onEvent !== undefined);
  const intake = intakeFor(decoder, assembly, headers?.get("content-type") ?? "", scene);
  const puller = pull(source, signal);
  try {
    let trailerLeftMs = trailerWithinMs;
    for (;;) {
      const isWhole = assembly.state === "finished" && !assembly.finishedEarly;
      // Only time spent waiting for the source counts, never time spent in `onEvent`.
      const waitBegan = isWhole ? performance.now() : 0;
      if (isWhole) puller.releaseAfter(Math.max(0, trailerLeftMs));
      let step: Awaited<ReturnType<Puller["read"]>>;
      try {
        step = await puller.read();
      } catch (error) {
        signal?.throwIfAborted();
        // Once the answer is whole, a lost connection costs only its trailer.
        if (!isWhole) throw transportError(error, { ...scene, partial: assembly.partial() });
        step = { done: true };
      }
      if (isWhole) {
        puller.keep();
        trailerLeftMs -= performance.now() - waitBegan;
      }
      signal?.throwIfAborted();
      if (!step.done) intake.take(step.value);
      const isLast = step.done || assembly.state === "ended";
      if (isLast) intake.close();
      // What came before an error goes out first, so that the outcome does not depend on where reads end.
      const pending = assembly.events.length > 0 && call ? send(assembly.events, call) : undefined;
      if (pending) await pending;
      if (intake.error) throw intake.error;
      if (intake.result) {
        if (!step.done) await drain(puller);
        signal?.throwIfAborted();
        return intake.result;
      }
    }
  } finally {
    puller.release();
  }
}

/** Empties the list, with no promise unless the caller asks to wait. */
function send(events: StreamEvent[], call: Call): Promise<void> | undefined {
  let sent = 0;
  while (sent < events.length) {
    const pending = call.onEvent?.(events[sent++] as StreamEvent); // within bounds
    if (pending) return sendSlowly(pending, events.splice(0).slice(sent), call);
    call.signal?.throwIfAborted();
  }
  // Setting `length` would free the list's storage, to be allocated again for the next chunk.
  while (events.length > 0) events.pop();
  return undefined;
}

async function sendSlowly(pending: Promise<void>, rest: StreamEvent[], call: Call): Promise<void> {
  await abortable(pending, call.signal);
  await emitEvents(rest, call);
}

async function drain(puller: Puller): Promise<void> {
  puller.releaseAfter(closeWithinMs);
  try {
    for (let reads = 0; reads < maxClosingReads; reads++) if ((await puller.read()).done) return;
  } catch {
    // The answer is whole; only the connection is lost.
  }
}
