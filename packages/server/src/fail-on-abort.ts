import { onAbort } from "@llayer/core/kit";

/** As with `fetch`, an abort fails a body that is still being read, with the signal's reason. */
export function failOnAbort(body: ReadableStream<Uint8Array>, signal: AbortSignal): ReadableStream<Uint8Array> {
  const reader = body.getReader();
  let unlink: (() => void) | undefined;
  let isOver = false;
  function leave(reason?: unknown): Promise<void> {
    isOver = true;
    unlink?.();
    return reader.cancel(reason).catch(() => {});
  }
  return new ReadableStream<Uint8Array>(
    {
      start(controller) {
        unlink = onAbort(signal, (reason) => {
          controller.error(reason);
          void leave(reason);
        });
      },
      async pull(controller) {
        const { done, value } = await reader.read();
        if (isOver) return;
        if (!done) return controller.enqueue(value);
        unlink?.();
        controller.close();
      },
      cancel: leave,
    },
    { highWaterMark: 0 },
  );
}
