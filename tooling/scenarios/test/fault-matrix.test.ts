import { circuitBreaker } from "@llayer/circuit-breaker";
import { classify, compose } from "@llayer/core";
import { retry } from "@llayer/retry";
import { fallback } from "@llayer/router";
import { type Fault, type Simulator, simulator } from "@llayer/testing";
import { timeout } from "@llayer/timeout";
import { afterEach, beforeAll, beforeEach, describe, expect, it } from "vitest";
import { adapters, type Mode, observe } from "./caller.js";
import { startLoopClock } from "./loop-clock.js";

interface Row {
  name: string;
  fault: Fault | "refused";
  kind: string;
  /** Tries at the first target while the fault lasts. Default: 3. */
  tries?: number;
  hintMs?: number;
  /** A stream shows the first two tokens before it fails. */
  afterText?: boolean;
  /** The limit that a stream meets. An unstreamed call has only `totalMs`. */
  limit?: string;
}

const threeDaysMs = 3 * 86_400_000;
const rows: Row[] = [
  ...(["retry-after-ms", "retry-after", "date", "reset"] as const).map((hint) => ({
    name: `a 429 with the hint "${hint}"`,
    fault: { type: "rate-limit", hint, retryAfterMs: 2_000 } as const,
    kind: "rate-limit",
    hintMs: 2_000,
  })),
  { name: "a 429 with no hint", fault: { type: "rate-limit", hint: "none" }, kind: "rate-limit" },
  {
    name: "a 429 that asks for three days",
    fault: { type: "rate-limit", hint: "retry-after", retryAfterMs: threeDaysMs },
    kind: "rate-limit",
    tries: 1,
    hintMs: threeDaysMs,
  },
  { name: "a spent quota", fault: "quota", kind: "quota", tries: 1 },
  { name: "a 401", fault: 401, kind: "auth", tries: 1 },
  ...[500, 503, 529].map((status) => ({ name: `a ${status}`, fault: status, kind: "server" })),
  { name: "a refused connection", fault: "refused", kind: "network" },
  { name: "a reset connection", fault: "reset", kind: "network" },
  { name: "no headers", fault: "no-headers", kind: "timeout", limit: "firstTokenMs" },
  { name: "only pings", fault: "pings", kind: "timeout", limit: "firstTokenMs" },
  {
    name: "a stall after text",
    fault: { type: "stall", afterTokens: 2 },
    kind: "timeout",
    limit: "idleMs",
    afterText: true,
  },
  { name: "a cut before text", fault: { type: "cut", afterTokens: 0 }, kind: "network" },
  { name: "a cut after text", fault: { type: "cut", afterTokens: 2 }, kind: "network", afterText: true },
  {
    name: "a clean cut after text",
    fault: { type: "cut", afterTokens: 2, clean: true },
    kind: "network",
    afterText: true,
  },
  { name: "an error inside a 200", fault: { type: "error-event", afterTokens: 0 }, kind: "server" },
  {
    name: "an error inside a 200, after text",
    fault: { type: "error-event", afterTokens: 2 },
    kind: "server",
    afterText: true,
  },
  { name: "malformed JSON", fault: { type: "malformed", afterTokens: 0 }, kind: "server" },
  { name: "malformed JSON after text", fault: { type: "malformed", afterTokens: 2 }, kind: "server", afterText: true },
  { name: "an HTML error page", fault: "html", kind: "server" },
];

const firstText = "This is the first target speaking.";
const spareText = "Here is the spare one.";
const twoTokens = firstText.slice(0, 8);
const modes: Mode[] = ["unstreamed", "streamed", "restartable"];

let first: Simulator;
let spare: Simulator;
let stopClock: () => void;

// The first fetch compiles its parser off the event loop, where the loop clock would not wait for it.
beforeAll(async () => {
  const warm = await simulator();
  await (await fetch(warm.baseUrl)).text();
  await warm.close();
});

beforeEach(async () => {
  [first, spare] = await Promise.all([simulator({ reply: firstText }), simulator({ reply: spareText })]);
  stopClock = startLoopClock();
});

afterEach(async () => {
  try {
    await expect.poll(() => first.openRequests + spare.openRequests, { interval: 2, timeout: 10_000 }).toBe(0);
  } finally {
    await Promise.all([first.close(), spare.close()]);
    stopClock();
  }
});

describe.each(["openai", "anthropic"] as const)("%s as the first target", (api) => {
  function stack(hasSpare: boolean) {
    const reliable = compose(
      retry(),
      circuitBreaker(),
      timeout({ totalMs: 3_000, firstTokenMs: 2_000, idleMs: 2_000 }),
    );
    const targets = [
      { model: "first", complete: reliable(adapters[api](first)) },
      { model: "spare", complete: reliable(adapters[api === "openai" ? "anthropic" : "openai"](spare)) },
    ];
    return fallback(hasSpare ? targets : targets.slice(0, 1));
  }
  const received = () => [first.totals.requests, spare.totals.requests];

  describe.each(modes)("%s", (mode) => {
    const screen = (text: string) => (mode === "unstreamed" ? "" : text);

    describe.each(rows)("$name", ({ fault, kind, hintMs, limit, afterText = false, tries: triesAllowed = 3 }) => {
      const isCommitted = afterText && mode === "streamed";
      const restarts = afterText && mode === "restartable";
      const tries = isCommitted ? 1 : triesAllowed;
      const requests = fault === "refused" ? 0 : tries;
      const breakFirst = () => (fault === "refused" ? first.close() : first.outage(fault));

      it("fails with the provider's error when there is no spare", async () => {
        await breakFirst();
        const seen = await observe(stack(false), "Hello", mode);

        expect(seen.completion).toBeUndefined();
        // Half of a JSON body that ends properly cannot be told from a malformed one.
        const looksMalformed = mode === "unstreamed" && typeof fault === "object" && fault.clean;
        expect(classify(seen.error).kind).toBe(looksMalformed ? "server" : kind);
        if (limit) expect(String(seen.error)).toContain(mode === "unstreamed" ? "totalMs" : limit);
        // A reset time is a date, so some of the wait has gone by the time that it is read.
        if (hintMs) expect(classify(seen.error).retryAfterMs).toBeGreaterThanOrEqual(hintMs / 2);
        expect(seen).toMatchObject({ shown: screen(afterText ? twoTokens : ""), resets: restarts ? tries - 1 : 0 });
        expect(received()).toEqual([requests, 0]);
        const retries = seen.notes.filter(({ layer, type }) => layer === "retry" && type === "retry");
        expect(retries).toHaveLength(tries - 1);
        for (const note of retries) expect(note.waitMs).toBeGreaterThanOrEqual(Number(note.retryAfterMs ?? 1));
      });

      it(isCommitted ? "fails without the spare, since text is out" : "is answered by the spare", async () => {
        await breakFirst();
        const seen = await observe(stack(true), "Hello", mode);

        if (isCommitted) {
          expect(seen).toMatchObject({ error: { kind }, shown: twoTokens, resets: 0 });
        } else {
          expect(seen.error).toBeUndefined();
          expect(seen.completion).toMatchObject({ text: spareText, model: "spare" });
          expect(seen).toMatchObject({ shown: screen(spareText), resets: restarts ? tries : 0 });
        }
        expect(received()).toEqual([requests, isCommitted ? 0 : 1]);
      });

      if (fault === "refused" || tries === 1) return;
      it("is answered by the first target when it happens only once", async () => {
        first.fail(fault);
        const seen = await observe(stack(true), "Hello", mode);

        expect(seen.error).toBeUndefined();
        expect(seen).toMatchObject({
          completion: { text: firstText },
          shown: screen(firstText),
          resets: restarts ? 1 : 0,
        });
        expect(received()).toEqual([2, 0]);
      });
    });

    it.each([true, false])("lets go of a finished reply whose socket stays open (spare: %s)", async (hasSpare) => {
      first.outage("linger");
      const seen = await observe(stack(hasSpare), "Hello", mode);

      if (mode === "unstreamed") {
        // A JSON body has no closing event, so it is not finished until it ends.
        expect(seen).toMatchObject(hasSpare ? { completion: { text: spareText } } : { error: { code: "totalMs" } });
        expect(received()).toEqual([3, hasSpare ? 1 : 0]);
        return;
      }
      expect(seen.error).toBeUndefined();
      expect(seen).toMatchObject({ completion: { text: firstText }, shown: screen(firstText), resets: 0 });
      expect(received()).toEqual([1, 0]);
    });

    it("sends a bad request to no one else", async () => {
      first.outage(400);
      const seen = await observe(stack(true), "Hello", mode);

      expect(seen.error).toMatchObject({ kind: "bad-request", status: 400 });
      expect(received()).toEqual([1, 0]);
    });

    it("lists each target's error when both are down", async () => {
      first.outage(503);
      spare.outage("quota");
      const seen = await observe(stack(true), "Hello", mode);

      expect(seen.error).toMatchObject({ kind: "quota", errors: [{ kind: "server" }, { kind: "quota" }] });
      expect(received()).toEqual([3, 1]);
    });
  });
});
