import { partsOf } from "@llayer/core/kit";
import { drain, isSource, isStream, type Source } from "./drain.js";
import { bytesOf, imageIn } from "./images.js";
import { type Content, contentOfValue, isError, tagOf } from "./values.js";

export interface Output {
  readonly content: Content;
  readonly isError?: true;
}

interface Reading {
  readonly signal: AbortSignal | undefined;
  /** False for a hand-off, whose text goes to the caller's code, which may expect a data URL. */
  readonly findsImages: boolean;
}

export function failureOf(error: unknown): Output {
  const reason = reasonOf(error);
  return { content: reason ? `The tool failed: ${reason}` : "The tool failed.", isError: true };
}

function reasonOf(error: unknown): string | undefined {
  const reason = typeof error === "object" && error !== null && "message" in error ? error.message : error;
  return typeof reason === "string" ? reason : undefined;
}

/** What a tool returned, as a model can read it. Rejects only where a generator or stream fails: that is the tool's work. */
export async function readOutput(output: unknown, reading: Reading): Promise<Output> {
  if (isError(output)) return failureOf(output);
  if (isResponse(output)) return readResponse(output, reading);
  if (output instanceof Blob) return shown(() => readSource(output.stream(), reading, output.type));
  if (isSource(output)) {
    const drained = await drain(output, reading.signal);
    return shown(() => contentOfItems(drained, isStream(output), reading));
  }
  const bytes = bytesOf(output);
  return shown(() => (bytes ? contentOfBytes(bytes) : contentOfValue(output, reading.findsImages)));
}

/** A model that is told of a failure calls again, so trouble in showing a result must not read as one. */
async function shown(read: () => Content | Promise<Content>): Promise<Output> {
  try {
    return { content: await read() };
  } catch (error) {
    return { content: `The tool ran, but its result could not be read. ${reasonOf(error) ?? ""}`.trim() };
  }
}

function isResponse(value: unknown): value is Response {
  return value instanceof Response || tagOf(value) === "Response";
}

async function readResponse({ ok, status, headers, body }: Response, reading: Reading): Promise<Output> {
  const { content } = await shown(() => (body ? readSource(body, reading, headers.get("content-type") ?? "") : ""));
  if (ok) return { content: content || `Done, with HTTP status ${status}.` };
  return failureOf(`HTTP status ${status}. ${typeof content === "string" ? content : ""}`.trim());
}

async function readSource(source: Source, reading: Reading, contentType: string): Promise<Content> {
  return contentOfItems(await drain(source, reading.signal), true, reading, contentType);
}

async function contentOfItems(
  { items, isCut }: Awaited<ReturnType<typeof drain>>,
  arePieces: boolean,
  { findsImages }: Reading,
  contentType = "",
): Promise<Content> {
  let content: Content;
  if (items.length === 0) return arePieces ? "" : "Done.";
  if (items.every(bytesOf)) {
    const bytes = new Uint8Array(await new Blob(items as BlobPart[]).arrayBuffer()); // each was just checked
    content = contentOfBytes(bytes, contentType, isCut);
  } else {
    const isText = arePieces && items.every((item) => typeof item === "string");
    content = contentOfValue(isText ? items.join("") : items, findsImages);
  }
  return isCut ? withNotice("[The result was too long, and the tool was stopped before its end.]\n", content) : content;
}

/** The notice comes first, so that it outlasts a cut of the text. */
export function withNotice(notice: string, content: Content): Content {
  return typeof content === "string" ? notice + content : [...partsOf(notice), ...content];
}

function contentOfBytes(bytes: Uint8Array, contentType = "", isCut = false): Content {
  const image = isCut ? undefined : imageIn(bytes);
  if (image) return [image];
  const charset = /charset="?([\w-]+)/i.exec(contentType)?.[1];
  const isText = /^text\/|json|xml/i.test(contentType);
  try {
    const text = new TextDecoder(charset, { fatal: !isText }).decode(bytes, { stream: isCut });
    if (!text.includes("\0")) return text;
  } catch {
    // It is not text.
  }
  return `[${bytes.length} bytes of binary data, which cannot be shown.]`;
}
