import { cache } from "@llayer/cache";
import { type Complete, compose, explain, LlmError, stream } from "@llayer/core";
import { budget } from "@llayer/cost";
import { bannedTerms, guardrails, injection } from "@llayer/guardrails";
import { pii } from "@llayer/pii";
import { retry } from "@llayer/retry";
import { fallback } from "@llayer/router";
import { structured } from "@llayer/structured";
import { checkLayer, mock } from "@llayer/testing";
import { timeout } from "@llayer/timeout";
import { expect, it } from "vitest";
import { z } from "zod";

const ask = (content: string) => ({ messages: [{ role: "user" as const, content }] });

function safeStack(provider: Complete): Complete {
  const spending = budget({ limits: [{ usd: 100, per: "day" }], defaultPrice: { input: 1, output: 1 } });
  const reliable = compose(retry({ baseMs: 0 }), spending, timeout({ totalMs: 30_000 }));
  const guards = guardrails({ input: [injection()], output: [bannedTerms(["project nightjar"])] });
  return compose(guards, pii(), cache())(fallback([{ model: "some-model", complete: reliable(provider) }]));
}

async function shown(complete: Complete, prompt: string, restartable = false) {
  const reply = stream(complete, ask(prompt), { restartable });
  let text = "";
  try {
    for await (const event of reply) {
      if (event.type === "reset") text = "";
      if (event.type === "text") text += event.text;
    }
    return { text, result: await reply.completion };
  } catch (error) {
    return { text, error };
  }
}

it("obeys the laws as a whole, in an order that draws no warning", async () => {
  expect(explain(safeStack(mock("Hi"))).warnings).toEqual([]);
  await checkLayer(() => safeStack);
});

it.each([1, 2, 3, 5, 8, 100])("restores a value and withholds a banned term in chunks of %d", async (chunkSize) => {
  const provider = mock(["Sent to <EMAIL_1>.", "It is called Project  Nightjar."], { chunkSize });
  const complete = safeStack(provider);
  const sent = await shown(complete, "Mail ada@example.com");
  expect([sent.text, sent.result.text]).toEqual(Array(2).fill("Sent to ada@example.com."));
  expect(JSON.stringify(provider.calls.map(({ request }) => request))).not.toContain("ada@");

  const blocked = await shown(complete, "What is it called?");
  expect(blocked.error).toMatchObject({ kind: "blocked" });
  expect("It is called ".startsWith(blocked.text)).toBe(true);
  expect(provider.calls).toHaveLength(2);
});

it("gives each of two users who share a cached answer their own value", async () => {
  const provider = mock("Sent to <EMAIL_1>.");
  const complete = safeStack(provider);
  await complete(ask("Mail ada@example.com"));
  const second = await shown(complete, "Mail bob@example.com");
  expect(second).toMatchObject({ text: "Sent to bob@example.com.", result: { cached: true, cost: 0 } });
  expect(provider.calls).toHaveLength(1);
});

it("starts over after a stream is cut inside a placeholder", async () => {
  const whole = mock("Sent to <EMAIL_1>.");
  let attempts = 0;
  const complete = safeStack(async (request, call) => {
    if (attempts++ > 0) return whole(request, call);
    await call.onEvent({ type: "text", text: "Sent to <EMA" });
    throw new LlmError("network", "cut");
  });
  expect((await shown(complete, "Mail ada@example.com", true)).text).toBe("Sent to ada@example.com.");
});

it("validates restored values, and does not keep a rejected reply in the cache", async () => {
  const provider = mock(['{"to":"nobody"}', '{"to":"<EMAIL_1>"}']);
  const extract = structured(z.object({ to: z.email() }))(safeStack(provider));
  expect((await extract(ask("Mail ada@example.com"))).object).toEqual({ to: "ada@example.com" });
  await extract(ask("Mail ada@example.com"));
  expect(provider.calls).toHaveLength(3);
  expect(JSON.stringify(provider.calls.map(({ request }) => request))).not.toContain("ada@");
});
