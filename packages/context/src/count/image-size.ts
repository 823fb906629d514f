export interface ImageSize {
  readonly width: number;
  readonly height: number;
}

/** Gives bytes as the characters of a string, fewer where the data ends. */
type Read = (offset: number, length: number) => string;

const base64Prefix = /^data:[^,]{0,200};base64,/i;
const maxJpegSegments = 256;

/** The size in the header of a PNG, GIF, WebP or JPEG data URL. Only the bytes that tell it are decoded. */
export function imageSize(url: string): ImageSize | undefined {
  const payload = base64Prefix.exec(url)?.[0].length;
  if (payload === undefined) return undefined;
  const read: Read = (offset, length) => {
    const groups = url.slice(payload + Math.floor(offset / 3) * 4, payload + Math.ceil((offset + length) / 3) * 4);
    return atob(groups).slice(offset % 3, (offset % 3) + length);
  };
  try {
    const size = sizeInHeader(read);
    return size && size.width > 0 && size.height > 0 ? size : undefined;
  } catch {
    return undefined; // Not plain base64, so the size is unknown.
  }
}

function sizeInHeader(read: Read): ImageSize | undefined {
  const head = read(0, 30);
  if (head.length < 30) return undefined;
  if (head.startsWith("\x89PNG")) return { width: bigEndian(head, 16, 4), height: bigEndian(head, 20, 4) };
  if (head.startsWith("GIF8")) return { width: littleEndian(head, 6, 2), height: littleEndian(head, 8, 2) };
  if (head.startsWith("WEBP", 8)) return webpSize(head);
  return head.startsWith("\xff\xd8") ? jpegSize(read) : undefined;
}

function webpSize(head: string): ImageSize | undefined {
  switch (head.slice(12, 16)) {
    case "VP8X":
      return { width: littleEndian(head, 24, 3) + 1, height: littleEndian(head, 27, 3) + 1 };
    case "VP8 ":
      return { width: littleEndian(head, 26, 2) & 0x3fff, height: littleEndian(head, 28, 2) & 0x3fff };
    case "VP8L": {
      const bits = littleEndian(head, 21, 4);
      return { width: (bits & 0x3fff) + 1, height: ((bits >>> 14) & 0x3fff) + 1 };
    }
    default:
      return undefined;
  }
}

function jpegSize(read: Read): ImageSize | undefined {
  for (let offset = 2, seen = 0; seen < maxJpegSegments; seen++) {
    const segment = read(offset, 9);
    if (segment.length < 9 || segment[0] !== "\xff") break;
    const marker = segment.charCodeAt(1);
    const isFrame = marker >= 0xc0 && marker <= 0xc3;
    if (isFrame) return { width: bigEndian(segment, 7, 2), height: bigEndian(segment, 5, 2) };
    offset += 2 + bigEndian(segment, 2, 2);
  }
  return undefined;
}

function bigEndian(bytes: string, at: number, length: number): number {
  return [...bytes.slice(at, at + length)].reduce((value, byte) => value * 256 + byte.charCodeAt(0), 0);
}

function littleEndian(bytes: string, at: number, length: number): number {
  return [...bytes.slice(at, at + length)].reduceRight((value, byte) => value * 256 + byte.charCodeAt(0), 0);
}
