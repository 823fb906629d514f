import type { Completion, LlmError, Native, StreamEvent } from "@llayer/core";
import { isRecord } from "@llayer/core/kit";
import { type Assembly, ReportedFailure } from "./assembly.js";
import type { ReplyReader } from "./decoder.js";

/** Reads one reply's content with nothing lost. The decoder beside it reads the usage, the ending and the errors. */
export interface Lossless {
  /** A JSON object that is no reply of the format is an answer all the same, which no layer can read. */
  readonly takesAnyObject: boolean;
  /** Told of each frame or body before the decoder, which may find it to be an error. */
  see(data: unknown, name?: string, isBody?: boolean): void;
  chunk(data: unknown, name?: string): readonly StreamEvent[];
  sentinel(text: string): readonly StreamEvent[];
  body(data: unknown): void;
  /** The last events of a stream. `undefined` where the reply was one body. */
  end(): readonly StreamEvent[] | undefined;
  /** More may follow a finish reason. */
  goesOn(): boolean;
  content(): Pick<Completion, "parts" | "choices"> & { readonly native: Native };
  /** Hear an error inside a 200, and an HTTP error. */
  onFailure(error: LlmError): void;
  onErrorBody(error: LlmError, body: string): void;
}

/** Gives each frame to the decoder and then, unless it is an error, to the lossless reading. */
export function besideDecoder(lossless: Lossless, decoder: ReplyReader, assembly: Assembly): ReplyReader {
  function decode(read: () => void): void {
    try {
      read();
    } catch (thrown) {
      // A model that wrote nonsense has still answered, and the client knows the format's word for it.
      if (!(thrown instanceof ReportedFailure && thrown.known?.kind === "invalid-output")) throw thrown;
      assembly.writer.finish("other");
    }
  }
  return {
    chunk(data, name) {
      assembly.beginChunk();
      lossless.see(data, name);
      decode(() => decoder.chunk(data, name));
      assembly.send(lossless.chunk(data, name));
      assembly.finishedEarly ||= lossless.goesOn();
    },
    body(data) {
      lossless.see(data, undefined, true);
      decode(() => decoder.body(data));
      lossless.body(data);
      if (assembly.state === "open" && lossless.takesAnyObject && isRecord(data)) assembly.writer.finish("other");
    },
  };
}
