import type { Call, ChatRequest, Completion, StreamEvent } from "@llayer/core";
import { abortable, onAbort, sleep } from "@llayer/core/kit";
import type { Subject } from "./recording.js";

const settleWithinMs = 10_000;

/** How to serve a recording once. */
export interface Plan {
  readonly isStreamed: boolean;
  /** Where reads end. */
  readonly cuts?: readonly number[];
  /** Serves this many bytes only, and then ends as `ending` says. */
  readonly length?: number;
  readonly ending?: "close" | "reset" | "stall" | "no-headers" | "no-connection";
  readonly call?: Call;
  onEvent?(event: StreamEvent, run: Run): void | Promise<void>;
  /** The adapter is waiting for something that will not come. */
  onStall?(): void;
}

export interface SentRequest {
  readonly url: string;
  readonly headers: readonly (readonly [string, string])[];
  readonly body: string;
}

/** What was seen on both sides of the adapter. */
export interface Run {
  readonly request: ChatRequest;
  readonly sent: SentRequest[];
  readonly events: StreamEvent[];
  lateEvents: number;
  reads: number;
  openBodies: number;
  isSettled: boolean;
  result?: Completion;
  error?: unknown;
}

export async function replay(subject: Subject, plan: Plan): Promise<Run> {
  const request = structuredClone(subject.request);
  const run: Run = { request, sent: [], events: [], lateEvents: 0, reads: 0, openBodies: 0, isSettled: false };
  const complete = subject.make(fakeFetch(subject, plan, run));
  const onEvent = (event: StreamEvent): void | Promise<void> => {
    if (run.isSettled) run.lateEvents++;
    run.events.push(event);
    return plan.onEvent?.(event, run);
  };
  async function attempt(): Promise<void> {
    try {
      run.result = await complete(request, { ...plan.call, ...(plan.isStreamed && { onEvent }) });
    } catch (error) {
      run.error = error;
    }
    run.isSettled = true;
  }

  const watchdog = new AbortController();
  const timer = setTimeout(() => watchdog.abort(new Error("the call never settled")), settleWithinMs);
  await abortable(attempt(), watchdog.signal).finally(() => clearTimeout(timer));
  if (run.openBodies > 0) await sleep(0); // a cancellation may still be passing through a pipe
  return run;
}

function fakeFetch(subject: Subject, plan: Plan, run: Run): typeof fetch {
  return async (input, init) => {
    const signal = init?.signal ?? (input instanceof Request ? input.signal : undefined);
    signal?.throwIfAborted();
    run.sent.push(await describe(input, init));
    if (plan.ending === "no-connection") throw new TypeError("fetch failed");
    if (plan.ending === "no-headers") {
      plan.onStall?.();
      await abortable(new Promise(() => {}), signal);
    }
    const { status, headers } = subject.recording;
    const hasNoBody = [204, 205, 304].includes(status);
    return new Response(hasNoBody ? null : bodyOf(subject.bytes, plan, run, signal), { status, headers });
  };
}

async function describe(input: string | URL | Request, init: RequestInit | undefined): Promise<SentRequest> {
  const headers: [string, string][] = [];
  const whole = input instanceof Request || typeof init?.body !== "string" ? new Request(input, init) : undefined;
  (whole?.headers ?? new Headers(init?.headers)).forEach((value, name) => void headers.push([name, value]));
  return { url: whole?.url ?? String(input), headers, body: whole ? await whole.text() : String(init?.body) };
}

function bodyOf(bytes: Uint8Array, plan: Plan, run: Run, signal: AbortSignal | undefined): ReadableStream<Uint8Array> {
  const length = plan.length ?? bytes.length;
  let offset = 0;
  let cutIndex = 0;
  let isOpen = true;
  let unlink: (() => void) | undefined;
  function release(): void {
    if (isOpen) run.openBodies--;
    isOpen = false;
    unlink?.();
  }
  run.openBodies++;
  return new ReadableStream<Uint8Array>(
    {
      start(controller) {
        unlink = onAbort(signal, (reason) => {
          release();
          controller.error(reason);
        });
      },
      pull(controller) {
        run.reads++;
        if (offset < length) {
          const end = Math.min(plan.cuts?.[cutIndex++] ?? length, length);
          controller.enqueue(bytes.slice(offset, end));
          offset = end;
        } else if (plan.ending === "stall") {
          plan.onStall?.();
        } else {
          release();
          if (plan.ending === "reset") controller.error(new TypeError("terminated"));
          else controller.close();
        }
      },
      cancel: release,
    },
    // Nothing is read ahead, so every read counted is the adapter's.
    { highWaterMark: 0 },
  );
}
