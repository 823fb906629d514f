/** The text of a JSON file in UTF-8 or UTF-16, with or without a byte order mark. It throws on any other bytes. */
export function decodeFile(bytes: Uint8Array): string {
  const [first, second] = bytes;
  // JSON opens with an ASCII character, so a zero byte shows UTF-16 even with no mark.
  const isLittleEndian = (first === 0xff && second === 0xfe) || second === 0;
  const isBigEndian = (first === 0xfe && second === 0xff) || first === 0;
  return new TextDecoder(isLittleEndian ? "utf-16le" : isBigEndian ? "utf-16be" : "utf-8", { fatal: true }).decode(
    bytes,
  );
}
