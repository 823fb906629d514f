import { completion } from "@llayer/core";
import { budget } from "@llayer/cost";
import { afterEach, expect, it, vi } from "vitest";
import { explainingCap, runCap } from "./run-cap.js";

afterEach(() => vi.useRealTimers());

// Each call costs one dollar.
const request = { model: "m", maxTokens: 1_000, messages: [{ role: "user", content: "Hi" }] };
const reply = async () => completion("Hello", { model: "m", usage: { inputTokens: 1, outputTokens: 1_000 } });
const capped = (usd) => explainingCap(budget({ ...runCap(usd), prices: { m: { input: 0, output: 1_000 } } })(reply));

it("gives no fresh cap when the month ends", async () => {
  vi.useFakeTimers({ toFake: ["Date"], now: new Date("2030-01-31T23:59:59Z") });
  const complete = capped(2.5);
  await complete(request);
  vi.setSystemTime(new Date("2030-02-01T00:00:01Z"));
  await complete(request);
  await expect(complete(request)).rejects.toMatchObject({
    kind: "budget",
    message: expect.stringMatching(/\$2\.5 for this run\.$/),
  });
});

it("counts calls in flight", async () => {
  const complete = capped(2.5);
  const results = await Promise.allSettled([1, 2, 3, 4].map(() => complete(request)));
  expect(results.map(({ status }) => status)).toEqual(["fulfilled", "fulfilled", "rejected", "rejected"]);
});
