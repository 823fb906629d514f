import { decodeInput } from "../inputs.js";

interface SavedText {
  /** With its own line ends, and without a byte order mark. */
  readonly text: string;
  /** Saves another text as this one was saved. */
  encode(text: string): Buffer;
}

const byteOrderMark = "\ufeff";

/** Unlike `readInput` it normalises nothing, so that a file can be written back with only the intended changes. */
export function savedText(path: string, bytes: Buffer, encoding: string | undefined): SavedText {
  const expected = decodeInput(path, bytes, encoding);
  for (const label of ["utf-8", "utf-16le", "utf-16be", ...(encoding ? [encoding] : [])]) {
    const whole = decode(bytes, label);
    const mark = whole.startsWith(byteOrderMark) ? byteOrderMark : "";
    const text = whole.slice(mark.length);
    if (text.replace(/\r\n?/g, "\n") !== expected) continue;
    const encode = encoderFor(label);
    if (encode(whole).equals(bytes)) return { text, encode: (changed) => encode(mark + changed) };
  }
  throw new Error(`Cannot write ${encoding} text back as it was. Save ${path} as UTF-8.`);
}

function decode(bytes: Uint8Array, label: string): string {
  // As a stream, because some Node versions otherwise read windows-1252 as Latin-1.
  const decoder = new TextDecoder(label, { ignoreBOM: true });
  return decoder.decode(bytes, { stream: true }) + decoder.decode();
}

function encoderFor(label: string): (text: string) => Buffer {
  if (label === "utf-8") return (text) => Buffer.from(text);
  if (label === "utf-16le") return (text) => Buffer.from(text, "utf16le");
  if (label === "utf-16be") return (text) => Buffer.from(text, "utf16le").swap16();
  // The platform has no encoder for code pages, but a single-byte one is its decoder reversed.
  const byteOf = new Map(Array.from({ length: 256 }, (_, byte) => [decode(Uint8Array.of(byte), label), byte]));
  return (text) => {
    const bytes = Buffer.alloc(text.length);
    for (let index = 0; index < text.length; index++) bytes[index] = byteOf.get(text.charAt(index)) ?? 0;
    return bytes;
  };
}
