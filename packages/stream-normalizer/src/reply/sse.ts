import { createParser } from "eventsource-parser";
import { limits, tooLarge } from "./limits.js";

export interface TextFramer {
  feed(text: string): void;
  close(): void;
}

const maxStrayLength = 2 ** 16;

/**
 * Server-sent events as the standard has them: an event that lacks its blank line is dropped. Lines that are no field
 * at all go to `onStray` at the end, because Gemini reports an error in mid-stream as bare JSON.
 */
export function sseFramer(onData: (data: string, name?: string) => void, onStray: (text: string) => void): TextFramer {
  let stray = "";
  let isLineOpen = false;
  const parser = createParser({
    maxBufferSize: limits.eventBytes,
    onEvent({ data, event }) {
      if (data.length > limits.eventBytes) throw tooLarge("an event", limits.eventBytes);
      if (/\S/.test(data)) onData(data, event);
    },
    onError(error) {
      if (error.type === "max-buffer-size-exceeded") throw tooLarge("an event", limits.eventBytes);
      if (error.type === "unknown-field" && stray.length < maxStrayLength) stray += error.line ?? "";
    },
  });
  return {
    feed(text) {
      if (text === "") return;
      isLineOpen = text.charCodeAt(text.length - 1) !== 0x0a;
      parser.feed(text);
    },
    close() {
      // Ends the last line, which may be stray or end in a lone CR, without ending its event.
      if (isLineOpen) parser.feed("\n");
      if (stray !== "") onStray(stray);
    },
  };
}
