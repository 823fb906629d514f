/** Decodes one body's reads, which may end inside a character. A byte order mark at its start is dropped. */
interface Utf8Reader {
  read(bytes: Uint8Array): string;
  end(): string;
}

// Decoding without `stream` keeps no state, so one decoder serves every body, and Node has a fast path for it.
let stateless: InstanceType<typeof TextDecoder> | undefined;

export function utf8Reader(): Utf8Reader {
  let streaming: InstanceType<typeof TextDecoder> | undefined;
  let isAtBoundary = true;
  let isAtStart = true;

  function decode(bytes: Uint8Array): string {
    const last = bytes[bytes.length - 1];
    if (last === undefined) return "";
    const wasAtBoundary = isAtBoundary;
    isAtBoundary = last < 0x80;
    if (wasAtBoundary && isAtBoundary) {
      stateless ??= new TextDecoder("utf-8", { ignoreBOM: true });
      return stateless.decode(bytes);
    }
    streaming ??= new TextDecoder("utf-8", { ignoreBOM: true });
    return streaming.decode(bytes, { stream: true });
  }

  return {
    read(bytes) {
      const text = decode(bytes);
      if (!isAtStart || text === "") return text;
      isAtStart = false;
      return text.startsWith("\ufeff") ? text.slice(1) : text;
    },
    end: () => streaming?.decode() ?? "",
  };
}
