import type { Message } from "@llayer/core";
import { race, type Work } from "../race.js";
import type { Row } from "../row.js";
import { answer, answering, question, streaming } from "../upstream.js";
import { wholeStack } from "../whole-stack.js";
import { linear } from "./linear.js";

const messageBytes = 500;
const prose = "The parcel left the depot on Monday, and the driver will ring before he comes. ".repeat(7);

/** Each message is new to the stack, and every tenth has an address of its own to mask. */
function conversationOf(bytes: number): Message[] {
  const count = bytes / messageBytes;
  return Array.from({ length: count }, (_, at) => {
    const address = at % 10 === 0 ? `Write to buyer${at}@example.com. ` : "";
    const content = `${question()} ${address}${prose}`.slice(0, messageBytes);
    return { role: (count - at) % 2 === 1 ? "user" : "assistant", content };
  });
}

export async function longConversation(): Promise<Row> {
  const complete = wholeStack(answering);
  const sending = (bytes: number): Work => {
    return async () => (await complete({ messages: conversationOf(bytes) })).text;
  };
  const { small, large } = await race(
    { small: sending(100_000), large: sending(1_000_000) },
    { times: 2, warmUps: 1, rounds: 7, per: 1_000, expected: answer },
  );
  return { work: "A conversation of 1 MB", ours: large, against: "100 KB", theirs: small, unit: "ms", goal: linear };
}

export async function longReply(): Promise<Row> {
  const hearing = (chunks: number): Work => {
    const { fetch, text } = streaming(chunks);
    const complete = wholeStack(fetch);
    return async () => {
      let heard = "";
      await complete(
        { messages: [{ role: "user", content: `I am ada@example.com. ${question()}` }] },
        {
          onEvent(event) {
            if (event.type === "text") heard += event.text;
          },
        },
      );
      return heard === text;
    };
  };
  const { small, large } = await race(
    { small: hearing(10_000), large: hearing(100_000) },
    { times: 1, warmUps: 1, rounds: 5, per: 1_000, expected: true },
  );
  return { work: "A reply of 100,000 chunks", ours: large, against: "10,000", theirs: small, unit: "ms", goal: linear };
}
