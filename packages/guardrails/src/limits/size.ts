import type { ChatRequest } from "@llayer/core";
import { accepts, checkOptions, rewriteRequest, type ScanRule, type Span } from "@llayer/core/kit";
import type { Guard } from "../guard.js";
import { withoutHistory } from "./new-messages.js";

/**
 * Limits characters (UTF-16 units). As `input`: of all messages together, without images, files and a stored history. As `output`: of
 * the reply's text and of each tool call's arguments, and a stream is stopped as it passes the limit.
 *
 * @example
 * guardrails({ input: [maxLength(20_000)], output: [maxLength(4_000)] });
 */
export function maxLength(characters: number): Guard {
  checkOptions("maxLength", { characters }, { characters: accepts.required(accepts.integer(1)) });
  const tooLong = { reason: `It is longer than the limit of ${characters} characters.` };
  return {
    name: "maxLength",
    input(request) {
      const length = lengthOf(withoutHistory(request));
      if (length <= characters) return undefined;
      return { action: "block", reason: `It has ${length} characters, and the limit is ${characters}.` };
    },
    live(context) {
      const check = (length: number): void => (length > characters ? context.block(tooLong) : undefined);
      return {
        rules: (channel) => (channel === "text" ? [counter(check)] : []),
        rewrites: false,
        checkToolCall: (toolCall) => check(toolCall.arguments.length),
      };
    },
  };
}

function lengthOf(request: ChatRequest): number {
  let length = 0;
  rewriteRequest(request, (text, { kind }) => {
    if (kind !== "file") length += text.length;
    return text;
  });
  return length;
}

/** An empty match stands before each new stretch of text, so it is counted before it goes out, and none is held. */
function counter(onTotal: (length: number) => void): ScanRule<Span & { readonly ahead: number }> {
  let total = 0;
  return {
    undecided: (text) => text.length,
    find: (text, from) => [{ start: from, end: from, ahead: text.length - from }],
    replace(_matched, { ahead }) {
      total += ahead;
      onTotal(total);
      return "";
    },
  };
}

/**
 * Limits the number of messages in a request, of every role. Those of a stored history do not count.
 *
 * @example
 * guardrails({ input: [maxMessages(100)] });
 */
export function maxMessages(count: number): Guard {
  checkOptions("maxMessages", { count }, { count: accepts.required(accepts.integer(1)) });
  return {
    name: "maxMessages",
    input(request) {
      const { length } = withoutHistory(request).messages;
      return length > count
        ? { action: "block", reason: `It has ${length} messages, and the limit is ${count}.` }
        : undefined;
    },
  };
}

const visible = /[^\s\p{Default_Ignorable_Code_Point}]/u;

/**
 * Blocks a reply that has no visible text, tool call, image or file. The stream stays live.
 *
 * @example
 * guardrails({ output: [notEmpty()] });
 */
export function notEmpty(): Guard {
  return {
    name: "notEmpty",
    live: (context) => ({
      end({ text, parts, finishReason }) {
        if (visible.test(text) || parts.some((part) => !("text" in part) || part.native?.block)) return;
        context.block({ reason: `It is empty, and its finish reason is "${finishReason}".` });
      },
    }),
  };
}
