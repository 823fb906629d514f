/** Calls `beforeRead` with the number of each read of a reply, from 1, and waits for it. It reads nothing ahead. */
export function watched(
  fetch: () => Promise<Response>,
  beforeRead: (read: number) => void | Promise<void>,
): () => Promise<Response> {
  return async () => {
    const { body, headers } = await fetch();
    const reader = body?.getReader();
    let reads = 0;
    const pull = async (controller: ReadableStreamDefaultController): Promise<void> => {
      await beforeRead(++reads);
      const bytes = (await reader?.read())?.value;
      if (bytes) controller.enqueue(bytes);
      else controller.close();
    };
    return new Response(new ReadableStream({ pull }, { highWaterMark: 0 }), { headers });
  };
}
