const utf8 = new TextEncoder();

/** Sends text only as fast as it is read. `onCancel` must end whatever `texts` is waiting for. */
export function eventStream(texts: AsyncIterator<string>, onCancel?: () => unknown): ReadableStream<Uint8Array> {
  let isCancelled = false;
  return new ReadableStream<Uint8Array>(
    {
      async pull(controller) {
        const step = await texts.next();
        if (isCancelled) return;
        if (step.done) controller.close();
        else controller.enqueue(utf8.encode(step.value));
      },
      async cancel() {
        isCancelled = true;
        await onCancel?.();
        await texts.return?.();
      },
    },
    { highWaterMark: 0 },
  );
}
