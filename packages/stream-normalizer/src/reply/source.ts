import { onAbort } from "@llayer/core/kit";

/** A `Response`, a stream of bytes, or the chunk objects that an official SDK yields. */
export type Source = Response | ReadableStream<unknown> | AsyncIterable<unknown> | Iterable<unknown>;

interface Step {
  readonly done?: boolean;
  readonly value?: unknown;
}

/** Any source, read one way. */
export interface Puller {
  /** A pending read ends as `done` when the source is released. */
  read(): Promise<Step>;
  /** Releases the source after this long, unless it ends first. */
  releaseAfter(ms: number): void;
  /** Calls off `releaseAfter`. */
  keep(): void;
  /** Lets go of the connection. It may be called more than once. */
  release(): void;
}

const over: Step = { done: true };

export function isResponse(source: unknown): source is Response {
  return typeof source === "object" && source !== null && "status" in source && "headers" in source && "body" in source;
}

/** Starts reading. An abort releases the source, whether or not the transport heeds the signal. */
export function pull(source: Source, signal: AbortSignal | undefined): Puller {
  const body = isResponse(source) ? (source.body ?? []) : source;
  const { read, cancel } = isWebStream(body) ? fromStream(body) : fromIterable(body);
  let timer: ReturnType<typeof setTimeout> | undefined;
  const unlink = onAbort(signal, cancel);
  return {
    read,
    releaseAfter(ms) {
      clearTimeout(timer);
      timer = setTimeout(cancel, ms);
    },
    keep: () => clearTimeout(timer),
    release() {
      clearTimeout(timer);
      unlink();
      cancel();
    },
  };
}

function isWebStream(body: unknown): body is ReadableStream<unknown> {
  return typeof body === "object" && body !== null && "getReader" in body;
}

function fromStream(stream: ReadableStream<unknown>): { read(): Promise<Step>; cancel(): void } {
  const reader = stream.getReader();
  return { read: () => reader.read(), cancel: () => void reader.cancel().catch(() => {}) };
}

function fromIterable(items: AsyncIterable<unknown> | Iterable<unknown>): { read(): Promise<Step>; cancel(): void } {
  if (typeof items !== "object" || items === null || !(Symbol.asyncIterator in items || Symbol.iterator in items)) {
    throw new TypeError("normalize: the source must be a Response, a stream of bytes, or an iterable of chunks.");
  }
  const list = items instanceof Uint8Array ? [items] : items;
  const iterator = Symbol.asyncIterator in list ? list[Symbol.asyncIterator]() : list[Symbol.iterator]();
  let isOver = false;
  let interrupt: ((step: Step) => void) | undefined;
  return {
    read: () =>
      new Promise((resolve, reject) => {
        if (isOver) return resolve(over);
        interrupt = resolve;
        Promise.resolve(iterator.next()).then((step) => {
          isOver ||= step.done === true;
          resolve(step);
        }, reject);
      }),
    cancel() {
      if (isOver) return;
      isOver = true;
      interrupt?.(over);
      // `return` waits behind a pending read, so an SDK's stream and Node's are stopped by their own means too.
      if ("controller" in items && items.controller instanceof AbortController) items.controller.abort();
      if ("destroy" in items && typeof items.destroy === "function") items.destroy();
      Promise.resolve()
        .then(() => iterator.return?.())
        .catch(() => {});
    },
  };
}

/** A body as text, cut off at `maxLength` characters or after `withinMs`. */
export async function readText(
  response: Response,
  signal: AbortSignal | undefined,
  maxLength: number,
  withinMs?: number,
): Promise<string> {
  const puller = pull(response, signal);
  const utf8 = new TextDecoder();
  let text = "";
  try {
    if (withinMs !== undefined) puller.releaseAfter(withinMs);
    while (text.length <= maxLength) {
      const { done, value } = await puller.read();
      if (done) break;
      text += utf8.decode(value as Uint8Array, { stream: true }); // a response's body is bytes
    }
  } finally {
    puller.release();
  }
  signal?.throwIfAborted();
  return text + utf8.decode();
}
