import type { Completion, LlmError } from "@llayer/core";
import { type Assembly, ReportedFailure } from "./assembly.js";
import type { Decoder, Framer, ReplyReader } from "./decoder.js";
import { decodingError, parsedIfJson, refusalError, type Scene } from "./errors.js";
import { ReplyFault } from "./fault.js";
import { frame } from "./framing.js";
import { limits, tooLarge } from "./limits.js";
import { besideDecoder } from "./lossless.js";

/** The synchronous half of reading a reply: what is read goes in, and a result or an error comes out. */
interface Intake {
  take(value: unknown): void;
  close(): void;
  result?: Completion;
  error?: LlmError;
}

export function intakeFor(decoder: Decoder, assembly: Assembly, contentType: string, scene: Scene): Intake {
  const own = decoder.read(assembly.writer);
  const { lossless } = assembly;
  const reader: ReplyReader = lossless
    ? besideDecoder(lossless, own, assembly)
    : {
        chunk(data, name) {
          assembly.beginChunk();
          own.chunk(data, name);
        },
        body: (data) => own.body(data),
      };
  let framer: Framer | undefined;
  let byteCount = 0;
  let lastChunk: unknown;

  function fail(thrown: unknown): void {
    const failed = { ...scene, partial: assembly.partial() };
    intake.error =
      thrown instanceof ReportedFailure
        ? refusalError({ body: parsedIfJson(thrown.body) }, failed, thrown.known)
        : decodingError(thrown, failed);
    if (thrown instanceof ReportedFailure) lossless?.onFailure(intake.error);
  }

  const intake: Intake = {
    take(value) {
      try {
        const bytes = typeof value === "string" ? new TextEncoder().encode(value) : value;
        if (!ArrayBuffer.isView(bytes)) {
          lastChunk = value;
          return reader.chunk(value);
        }
        byteCount += bytes.byteLength;
        if (byteCount > limits.streamBytes) throw tooLarge("the stream", limits.streamBytes);
        framer ??= frame(decoder, reader, assembly, contentType);
        framer.feed(bytes as Uint8Array); // the only view that streams yield
      } catch (thrown) {
        fail(thrown);
      }
    },
    close() {
      if (intake.error) return;
      try {
        if (assembly.state !== "ended") framer?.close();
        if (assembly.state === "open" && !framer && decoder.isLastChunk?.(lastChunk)) assembly.writer.end();
        if (assembly.state === "open")
          throw new ReplyFault("network", "cut-off", "the reply was cut off before its end");
        own.flush?.();
        intake.result = assembly.complete();
      } catch (thrown) {
        fail(thrown);
      }
    },
  };
  return intake;
}
