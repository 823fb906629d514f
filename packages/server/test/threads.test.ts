import { cache } from "@llayer/cache";
import { circuitBreaker } from "@llayer/circuit-breaker";
import { compose } from "@llayer/core";
import { pii } from "@llayer/pii";
import { describe, expect, it } from "vitest";
import { wrapFetch } from "../src/index.js";
import { asking, provider } from "./providers.js";
import { post } from "./wire.js";

const [ada, bob] = ["ada@example.com", "bob@example.com"];

function under(layer) {
  const { sent, fetch } = provider(() => ({ text: "About <EMAIL_1>" }));
  const wrapped = wrapFetch(layer, { fetch });
  return { sent, ask: async (request) => (await post(wrapped, request)).text() };
}

describe.each([
  ["openai-responses", {}, { previous_response_id: "resp_1" }],
  ["anthropic", { thread: { type: "create" } }, { thread: { type: "continue", previous_message_id: "msg_1" } }],
] as const)("a conversation that the provider keeps, in %s", (format, begins, goesOn) => {
  it.each([false, true])("keeps its placeholders from turn to turn (streamed: %s)", async (stream) => {
    const { sent, ask } = under(pii());
    await ask(asking(format, `I am ${ada}`, stream, begins));
    expect(await ask(asking(format, `And he is ${bob}`, false, goesOn))).toContain(`About ${ada}`);
    expect(sent[1]?.text).toContain("And he is <EMAIL_2>");
  });

  it("never takes an earlier placeholder for a new value, where the thread is not known", async () => {
    const { sent, ask } = under(pii());
    expect(await ask(asking(format, `And he is ${bob}`, false, goesOn))).toContain("About <EMAIL_1>");
    expect(sent[0]?.text).toMatch(/And he is <EMAIL_\d{4,}>/);
  });

  it("gives no caller another's values, where a cache gave both one reply", async () => {
    const { sent, ask } = under(compose(pii(), cache()));
    for (const address of [ada, bob]) await ask(asking(format, `I am ${address}`, false, begins));
    expect([sent.length, await ask(asking(format, "Who am I?", false, goesOn))]).toEqual([
      1,
      expect.not.stringContaining("@"),
    ]);
  });
});

it("asks again in a named conversation, which has moved on since the same words were said", async () => {
  const { sent, ask } = under(cache());
  for (const _ of [1, 2]) await ask(asking("openai-responses", "Go on", false, { conversation: "conv_1" }));
  expect(sent.length).toBe(2);
});

it("keeps a circuit for each host that clients reach through one wrapFetch", async () => {
  const { fetch } = provider();
  const wrapped = wrapFetch(circuitBreaker(), {
    fetch: (url, init) => (url.includes(":8") ? Promise.resolve(new Response("", { status: 500 })) : fetch(url, init)),
  });
  const healthy = asking("openai-chat", "Hi");
  const statuses: number[] = [];
  for (let count = 0; count < 30; count++)
    statuses.push((await post(wrapped, { ...healthy, url: healthy.url.replace(":9", ":8") })).status);
  expect([statuses.at(-1), (await post(wrapped, healthy)).status]).toEqual([503, 200]);
});
