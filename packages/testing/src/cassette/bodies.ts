import { onAbort } from "@llayer/core/kit";
import { fromBase64 } from "../base64.js";
import { cassetteError, maxTapeBytes, type TapedResponse } from "./tape.js";

export function play(path: string, taped: TapedResponse, signal: AbortSignal | undefined): Response {
  const { status, headers, body = "", bodyBase64, cutShort } = taped;
  if ([204, 205, 304].includes(status)) return new Response(null, { status, headers });
  let rest: Uint8Array | undefined = bodyBase64 === undefined ? new TextEncoder().encode(body) : fromBase64(bodyBase64);
  function pull(controller: ReadableStreamDefaultController<Uint8Array>): void {
    signal?.throwIfAborted();
    if (rest) controller.enqueue(rest);
    else if (cutShort === "broken") throw new TypeError("terminated");
    else if (cutShort) throw cassetteError(path, "the client left here when this was recorded. Record it again.");
    else controller.close();
    rest = undefined;
  }
  return new Response(new ReadableStream({ pull }, { highWaterMark: 0 }), { status, headers });
}

/** Passes a body on as it arrives, and gives all that was read to `save` once, at its end. */
export function tap(
  path: string,
  body: ReadableStream<Uint8Array>,
  signal: AbortSignal | undefined,
  save: (bytes: Uint8Array, cutShort: TapedResponse["cutShort"]) => void,
): ReadableStream<Uint8Array> {
  const reader = body.getReader();
  const chunks: Uint8Array[] = [];
  let size = 0;
  let isOver = false;
  let unlink: (() => void) | undefined;
  function finish(cutShort?: TapedResponse["cutShort"]): void {
    if (isOver) return;
    isOver = true;
    unlink?.();
    reader.cancel().catch(() => {});
    if (size > maxTapeBytes) throw cassetteError(path, `a reply is over the limit of ${maxTapeBytes / 2 ** 20} MiB.`);
    save(Buffer.concat(chunks), cutShort);
  }
  return new ReadableStream<Uint8Array>(
    {
      start(controller) {
        unlink = onAbort(signal, (reason) => {
          controller.error(reason);
          try {
            finish("left");
          } catch {
            // The abort is what the caller is told, and a throw here would be uncaught.
          }
        });
      },
      async pull(controller) {
        const { done, value } = await reader.read().catch((error: unknown) => {
          finish("broken");
          throw error;
        });
        if (isOver) return;
        if (done) {
          finish();
          return controller.close();
        }
        chunks.push(value.slice());
        size += value.length;
        if (size > maxTapeBytes) finish();
        controller.enqueue(value);
      },
      cancel: () => finish("left"),
    },
    { highWaterMark: 0 },
  );
}
