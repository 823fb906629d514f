/**
 * A text file's content however it was saved: UTF-8 or UTF-16, with or without a byte order mark, with any line ends.
 * A legacy code page cannot be told from its bytes, so it is an error that names the line unless `encoding` names it.
 */
export function decodeText(bytes: Uint8Array, encoding?: string): string {
  const label = markedEncoding(bytes) ?? encoding ?? "utf-8";
  let text: string;
  try {
    // As a stream, because some Node versions otherwise read windows-1252 as Latin-1.
    const decoder = new TextDecoder(label, { fatal: true });
    text = decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch (error) {
    if (error instanceof RangeError) throw new TypeError(`"${label}" is not a known encoding, such as windows-1252.`);
    const lenient = new TextDecoder(label).decode(bytes);
    const line = lenient.slice(0, lenient.indexOf("\ufffd")).split(/\r\n|\r|\n/).length;
    throw new TypeError(`line ${line} is not ${label.toUpperCase()} text. Save the file as UTF-8.`);
  }
  if (text.includes("\0")) throw new TypeError("it is binary or UTF-32, not text. Save the file as UTF-8.");
  return text.replace(/\r\n?/g, "\n");
}

function markedEncoding([first, second, third]: Uint8Array): string | undefined {
  if (first === 0xef && second === 0xbb && third === 0xbf) return "utf-8";
  // Text that opens with an ASCII character shows UTF-16 by a zero byte, even with no mark.
  if ((first === 0xff && second === 0xfe) || second === 0) return "utf-16le";
  return (first === 0xfe && second === 0xff) || first === 0 ? "utf-16be" : undefined;
}
