import { setImmediate as nextTurn } from "node:timers/promises";

const chunkLength = 64 * 1024;

interface Download {
  readonly fileName: string;
  readonly mediaType: string;
  readonly pieces: AsyncIterable<string>;
}

async function* chunksOf(pieces: AsyncIterable<string>): AsyncGenerator<Uint8Array, void> {
  let held = "";
  for await (const piece of pieces) {
    held += piece;
    if (held.length < chunkLength) continue;
    yield Buffer.from(held);
    held = "";
    await nextTurn(); // SQLite never waits, and calls must go on meanwhile
  }
  if (held) yield Buffer.from(held);
}

/** Reads only as fast as the client does. An early failure rejects, and a late one breaks the connection. */
export async function download(file: Download, onError?: (error: unknown) => void): Promise<Response> {
  const chunks = chunksOf(file.pieces);
  let first: IteratorResult<Uint8Array, void> | undefined = await chunks.next();
  const body = new ReadableStream<Uint8Array>({
    async pull(controller) {
      try {
        const { done, value } = first ?? (await chunks.next());
        first = undefined;
        if (done) controller.close();
        else controller.enqueue(value);
      } catch (error) {
        onError?.(error);
        controller.error(new Error("The export failed part of the way through."));
      }
    },
    async cancel() {
      await chunks.return();
    },
  });
  return new Response(body, {
    headers: {
      "content-type": `${file.mediaType}; charset=utf-8`,
      "content-disposition": `attachment; filename="${file.fileName}"`,
      // Without it the server reads ahead, and may send a stream that failed as if it were whole.
      "transfer-encoding": "chunked",
    },
  });
}
