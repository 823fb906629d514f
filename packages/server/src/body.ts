import { decodeText, isRecord, onAbort } from "@llayer/core/kit";
import { parseExact, refuseRequest } from "@llayer/stream-normalizer/format";
import { checkJsonShape, type ShapeLimits } from "./json-shape.js";

const utf8 = new TextDecoder("utf-8", { fatal: true });

interface BodyLimits extends ShapeLimits {
  readonly maxBytes: number;
  readonly timeoutMs: number;
}

/** Reads a JSON object, and refuses a body that is too large, slow or deep before it costs more. */
export async function readBody(
  request: Request,
  limits: BodyLimits,
  signal: AbortSignal | undefined,
): Promise<Record<string, unknown>> {
  const { maxBytes, timeoutMs } = limits;
  const { headers } = request;
  const encoding = headers.get("content-encoding");
  if (encoding && encoding.toLowerCase() !== "identity") {
    refuseRequest(415, "unsupported_encoding", "Compressed bodies are not accepted. Send plain JSON.");
  }
  // A web page can post any other type to a server on its visitor's machine without asking.
  if (headers.has("origin") && !/^application\/json\b/i.test(headers.get("content-type") ?? "")) {
    refuseRequest(415, "unsupported_media_type", "A request from a browser must have the type application/json.");
  }
  const length = headers.get("content-length");
  if (Number(length) > maxBytes) refuseSize(maxBytes);
  // The server holds a body to its declared length, and may then read it without making a stream.
  const isBounded = length !== null && /^\d+$/.test(length) && !headers.has("transfer-encoding");
  const reader = isBounded ? undefined : request.body?.getReader();

  let timer: ReturnType<typeof setTimeout> | undefined;
  let unlink: (() => void) | undefined;
  try {
    const bytes = await new Promise<Uint8Array | "slow" | "broken">((resolve, reject) => {
      timer = setTimeout(resolve, timeoutMs, "slow");
      if (reader) unlink = onAbort(signal, reject);
      const reading = reader ? readUpTo(reader, maxBytes) : request.arrayBuffer();
      reading.then(
        (read) => resolve(read instanceof Uint8Array ? read : new Uint8Array(read)),
        () => resolve("broken"),
      );
    });
    if (bytes === "slow") refuseRequest(408, "body_timeout", `The body did not arrive within ${timeoutMs} ms.`);
    if (bytes === "broken") refuseRequest(400, "incomplete_body", "The body could not be read to its end.");
    if (bytes.length > maxBytes) refuseSize(maxBytes);
    return parseObject(decode(bytes), limits);
  } finally {
    clearTimeout(timer);
    unlink?.();
    // Not cancelled: some servers would close the socket before the refusal is sent.
    reader?.releaseLock();
  }
}

/** Stops at the first chunk past the limit. */
async function readUpTo(reader: ReadableStreamDefaultReader<Uint8Array>, maxBytes: number): Promise<Uint8Array> {
  let bytes = new Uint8Array(0);
  let size = 0;
  while (size <= maxBytes) {
    const { done, value } = await reader.read();
    if (done) break;
    if (size + value.length > bytes.length) {
      const larger = new Uint8Array(Math.max(size + value.length, Math.min(size * 2, maxBytes)));
      larger.set(bytes);
      bytes = larger;
    }
    bytes.set(value, size);
    size += value.length;
  }
  return bytes.subarray(0, size);
}

function refuseSize(maxBytes: number): never {
  return refuseRequest(413, "request_too_large", `The body is larger than the limit of ${maxBytes} bytes.`);
}

/** For a body that is already text, as SDKs give it. */
export function readBodyText(text: string, limits: BodyLimits): Record<string, unknown> {
  // No character takes more than three bytes for each of its units, so most bodies need no counting.
  const mayBeLarge = text.length * 3 > limits.maxBytes;
  if (text.length > limits.maxBytes || (mayBeLarge && new TextEncoder().encode(text).length > limits.maxBytes)) {
    refuseSize(limits.maxBytes);
  }
  return parseObject(text.replace(/^\ufeff/, ""), limits);
}

function parseObject(text: string, limits: ShapeLimits): Record<string, unknown> {
  checkJsonShape(text, limits);
  let value: unknown;
  try {
    value = parseExact(text);
  } catch (error) {
    // The parser's own message quotes the body.
    const position = /at position \d+/.exec(String(error))?.[0];
    refuseRequest(400, "invalid_json", `The body is not valid JSON${position ? ` ${position}` : ""}.`);
  }
  return isRecord(value) ? value : refuseRequest(400, "invalid_json", "The body must be a JSON object.");
}

function decode(bytes: Uint8Array): string {
  try {
    // A body may be a saved file, as with `curl --data-binary @request.json`.
    if (bytes[0] === 0xff || bytes[0] === 0xfe || bytes[0] === 0 || bytes[1] === 0) return decodeText(bytes);
    return utf8.decode(bytes);
  } catch {
    return refuseRequest(400, "invalid_json", "The body is not UTF-8 text.");
  }
}
