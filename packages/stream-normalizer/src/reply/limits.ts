import { ReplyFault } from "./fault.js";

const mebibyte = 2 ** 20;

/** Well above real replies, base64 images included. Past them a reply fails as `invalid-output`. */
export const limits = Object.freeze({
  /** One event of a stream, or an unstreamed body. */
  eventBytes: 64 * mebibyte,
  /** The text, reasoning, tool arguments and media of one reply, in characters. */
  replyCharacters: 64 * mebibyte,
  /** A whole stream, whose framing is some hundred times its text. */
  streamBytes: 512 * mebibyte,
  parts: 100_000,
});

export function tooLarge(what: string, limit: number): ReplyFault {
  return new ReplyFault("invalid-output", "too-large", `${what} is over the limit of ${limit / mebibyte} MiB`);
}
