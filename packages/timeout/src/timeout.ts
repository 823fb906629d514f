import {
  type AnyLayer,
  type Call,
  type ChatRequest,
  type Complete,
  defineLayer,
  explain,
  LlmError,
  type StreamEvent,
} from "@llayer/core";
import { abortController, extend, isOutput, modelOf, notify, onAbort } from "@llayer/core/kit";
import { checkLimits, type LimitName, limitFor, type TimeoutOptions } from "./limits.js";
import { type SilenceWatch, watchSilence } from "./silence.js";
import { transcript } from "./transcript.js";

type Listener = NonNullable<Call["onEvent"]>;

const symptoms: Readonly<Record<LimitName, string>> = {
  totalMs: "The call did not finish within",
  firstTokenMs: "The first output did not come within",
  idleMs: "The stream gave no output for",
};

/**
 * Ends a call that takes too long or goes silent. It aborts the work beneath, and rejects on time even if that work
 * ignores the signal. The error is an `LlmError` of kind "timeout" whose `code` is the option's name.
 *
 * @example
 * const complete = timeout({ totalMs: 120_000, firstTokenMs: 10_000, idleMs: 30_000 })(openai());
 */
export function timeout<Req = ChatRequest>(options: TimeoutOptions<Req>): AnyLayer {
  checkLimits(options ?? {});
  // An AnyLayer cannot tie its request type to the options', so that match is the user's word.
  const limits = { ...options } as TimeoutOptions<unknown>;
  return defineLayer<AnyLayer>("timeout", (next) => timed(next, limits));
}

function timed<Req, Res>(next: Complete<Req, Res>, limits: TimeoutOptions<unknown>): Complete<Req, Res> {
  const { provider } = explain(next);
  return (request, call) =>
    new Promise((resolve, reject) => {
      call?.signal?.throwIfAborted();
      const listener = call?.onEvent;
      const totalMs = limitFor("totalMs", limits.totalMs, request, call);
      const firstTokenMs = listener && limitFor("firstTokenMs", limits.firstTokenMs, request, call);
      const idleMs = listener && limitFor("idleMs", limits.idleMs, request, call);

      let isOver = false;
      const controller = abortController();
      const seen = listener && transcript();
      const timer = totalMs === undefined ? undefined : setTimeout(expire, totalMs, "totalMs", totalMs);
      const silence = (firstTokenMs ?? idleMs) === undefined ? undefined : watchSilence(firstTokenMs, idleMs, expire);
      let stopListening: (() => void) | undefined;

      function finish(): void {
        isOver = true;
        clearTimeout(timer);
        silence?.stop();
        stopListening?.();
      }

      function fail(error: unknown): void {
        finish();
        reject(error);
      }

      function abandon(reason: unknown): void {
        if (isOver) return;
        fail(reason);
        controller.abort(reason);
      }

      function expire(code: LimitName, limitMs: number): void {
        const model = modelOf(request);
        const partial = seen?.partial({ ...(model && { model }), ...(provider && { provider }) });
        const message = `${symptoms[code]} ${limitMs} ms. If that is normal for this model, raise timeout's "${code}".`;
        notify(call?.onNote, { layer: "timeout", type: "timed-out", code, limitMs });
        abandon(new LlmError("timeout", message, { code, provider, partial }));
      }

      const { signal } = controller;
      let beneath: Call = extend(call, { signal });
      if (listener) {
        const deliver = relay(listener, silence, abandon);
        const onEvent: Listener = (event) => {
          if (isOver) return;
          seen?.add(event);
          return deliver(event);
        };
        beneath = extend(beneath, { onEvent });
      }
      try {
        stopListening = onAbort(call?.signal, abandon);
        Promise.resolve(next(request, beneath)).then((result) => {
          finish();
          resolve(result);
        }, fail);
      } catch (error) {
        fail(error);
      }
    });
}

/** Hands events to the caller, whose time is kept off the silence clock and whose errors end the call. */
function relay(listener: Listener, silence: SilenceWatch | undefined, abandon: (reason: unknown) => void): Listener {
  return (event: StreamEvent) => {
    try {
      const pending = listener(event);
      if (isOutput(event)) silence?.progress();
      else if (event.type === "reset" || event.type === "step") silence?.restart();
      // Untyped callers return all sorts, such as the boolean from `stdout.write`.
      if (!pending || typeof pending.then !== "function") return;
      silence?.pause();
      // Handled on the side, so a source that does not wait causes no unhandled rejection.
      pending.then(silence?.resume, abandon);
      return pending;
    } catch (error) {
      abandon(error);
      throw error;
    }
  };
}
