import { isRecord } from "@llayer/core/kit";
import type { Assembly } from "./assembly.js";
import type { Decoder, Framer, ReplyReader } from "./decoder.js";
import { parseExact, parseIfJson, parseWithExactCalls } from "./exact-json.js";
import { parseJson, ReplyFault } from "./fault.js";
import { limits, tooLarge } from "./limits.js";
import { sseFramer, type TextFramer } from "./sse.js";
import { utf8Reader } from "./utf8.js";

/** Chooses how to cut a body into events. Hosts mislabel their replies, so the first character decides. */
export function frame(decoder: Decoder, reader: ReplyReader, assembly: Assembly, contentType: string): Framer {
  const onChunk = (data: unknown, name?: string): void => {
    if (assembly.state !== "ended") reader.chunk(data, name);
  };
  if (decoder.framing && !/^(application\/json|text\/html)\b/i.test(contentType)) return decoder.framing(onChunk);

  const { lossless } = assembly;
  const parse = lossless ? parseExact : parseWithExactCalls;
  const onData = (data: string, name?: string): void => {
    const isSentinel = data.length < 64 && data.trim() === decoder.sentinel;
    if (isSentinel && lossless) assembly.send(lossless.sentinel(data.trim()));
    if (assembly.state === "ended") return;
    if (isSentinel) assembly.writer.end();
    else if (name === "error" && !data.startsWith("{")) assembly.writer.fail(data);
    else if (name !== "ping") reader.chunk(parseJson(data, "an event", parse), name);
    else if (lossless) assembly.send(lossless.chunk(parseIfJson(data), name));
  };
  const onStray = (text: string): void => {
    if (assembly.state === "open" && isErrorJson(text)) assembly.writer.fail(text);
  };
  const onBody = (data: unknown): void => {
    reader.body(data);
    if (assembly.state === "open") throw new ReplyFault("server", "malformed", "the reply holds no answer");
  };

  const utf8 = utf8Reader();
  let framer: TextFramer | undefined;
  let opening = "";
  const feed = (text: string): void => {
    if (!framer) {
      const first = /\S/.exec(text)?.[0];
      if (!first) {
        opening = text.slice(-1) || opening; // only the last blank decides whether a line has begun
        return;
      }
      framer = "{[<".includes(first)
        ? bodyFramer((text) => onBody(parseJson(text, "the reply", parse)))
        : sseFramer(onData, onStray);
      framer.feed(opening);
    }
    framer.feed(text);
  };
  return {
    feed: (bytes) => feed(utf8.read(bytes)),
    close() {
      feed(utf8.end());
      framer?.close();
    },
  };
}

function bodyFramer(onBody: (text: string) => void): TextFramer {
  let body = "";
  return {
    feed(text) {
      body += text;
      if (body.length > limits.eventBytes) throw tooLarge("the reply", limits.eventBytes);
    },
    close: () => onBody(body),
  };
}

function isErrorJson(text: string): boolean {
  try {
    return [JSON.parse(text)].flat().some((value) => isRecord(value) && value.error !== undefined);
  } catch {
    return false;
  }
}
