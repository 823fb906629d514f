import { LlmError } from "@llayer/core";
import { asRecord, type Framer, limits } from "@llayer/stream-normalizer";
import { EventStreamCodec } from "@smithy/eventstream-codec";

const lengthBytes = 4;
const smallestFrame = 16;

/** Cuts AWS's binary event stream into events. An error frame comes out as an event named "exception". */
export function eventStreamFramer(onChunk: (data: unknown, name?: string) => void): Framer {
  const utf8 = new TextDecoder();
  const codec = new EventStreamCodec(
    (bytes) => (typeof bytes === "string" ? bytes : utf8.decode(bytes)),
    (text) => new TextEncoder().encode(text),
  );
  // Reads are joined only once they hold what is awaited, so a large frame is copied once.
  let pieces: Uint8Array[] = [];
  let held = 0;
  let awaited = lengthBytes;

  function deliver(frame: Uint8Array): void {
    let message: ReturnType<EventStreamCodec["decode"]>;
    try {
      message = codec.decode(frame);
    } catch {
      throw damaged();
    }
    const header = (name: string): unknown => message.headers[name]?.value;
    const payload: unknown = message.body.length > 0 ? JSON.parse(utf8.decode(message.body)) : {};
    if (header(":message-type") === "event") onChunk(payload, String(header(":event-type")));
    else {
      const code = header(":exception-type") ?? header(":error-code");
      onChunk({ message: header(":error-message"), ...asRecord(payload), code }, "exception");
    }
  }

  return {
    feed(bytes) {
      pieces.push(bytes);
      held += bytes.length;
      if (held < awaited) return;
      let rest = pieces.length === 1 ? bytes : joined(pieces, held);
      for (awaited = nextLength(rest); rest.length >= awaited; awaited = nextLength(rest)) {
        deliver(rest.subarray(0, awaited));
        rest = rest.subarray(awaited);
      }
      pieces = rest.length > 0 ? [rest] : [];
      held = rest.length;
    },
    close() {
      // A part of a frame is dropped. The normalizer reports a cut unless the answer was already whole.
      pieces = [];
    },
  };
}

function nextLength(bytes: Uint8Array): number {
  if (bytes.length < lengthBytes) return lengthBytes;
  const length = new DataView(bytes.buffer, bytes.byteOffset).getUint32(0);
  if (length < smallestFrame || length > limits.eventBytes) throw damaged();
  return length;
}

function joined(pieces: readonly Uint8Array[], length: number): Uint8Array {
  const whole = new Uint8Array(length);
  let at = 0;
  for (const piece of pieces) {
    whole.set(piece, at);
    at += piece.length;
  }
  return whole;
}

function damaged(): LlmError {
  return new LlmError("network", "bedrock: a frame of the event stream has a wrong length or checksum.", {
    code: "malformed",
  });
}
