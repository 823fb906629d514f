import { cache, semanticCache } from "@llayer/cache";
import { circuitBreaker, memoryBreakerStore } from "@llayer/circuit-breaker";
import { completion, compose, LlmError } from "@llayer/core";
import { openai } from "@llayer/providers-openai";
import { concurrency } from "@llayer/rate-limit";
import { balance, canned, cascade, fallback, hedge } from "@llayer/router";
import { mock } from "@llayer/testing";
import { afterEach, beforeEach, describe, expect, it, vi } from "vitest";

const question = { model: "m", messages: [{ role: "user", content: "Hello?" }] };
const down = () => new LlmError("server", "Down.");
const orCanned = (complete) => fallback([complete, canned("We are down.")]);

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

describe.each([false, true])("a canned answer, streamed: %s", (streams) => {
  async function answer(complete, metadata) {
    const pieces = [];
    const onEvent = streams ? (event) => void pieces.push(event.text ?? "") : undefined;
    const reply = complete(question, { onEvent, metadata });
    await vi.advanceTimersByTimeAsync(2_000);
    const { text } = await reply;
    expect(pieces.join("")).toBe(streams ? text : "");
    return text;
  }

  it("does not win a hedge against an attempt that is going well", async () => {
    const model = concurrency({ max: 1, maxQueue: 0 })(mock({ text: "Hi.", delayMs: 500 }));
    expect(await answer(hedge({ afterMs: 100 })(orCanned(model)))).toBe("Hi.");
  });

  it("does not end a breaker's probe", async () => {
    const breaker = circuitBreaker({ failures: 1, cooldownMs: 1_000 });
    const complete = hedge({ afterMs: 100 })(orCanned(breaker(mock(down(), { text: "Hi.", delayMs: 500 }))));
    expect([await answer(complete), await answer(complete)]).toEqual(["We are down.", "Hi."]);
    expect(await breaker.circuits()).toMatchObject([{ state: "closed" }]);
  });

  it("is given once when both attempts of a hedge have failed", async () => {
    expect(await answer(hedge({ afterMs: 100 })(orCanned(mock({ error: down(), delayMs: 500 }))))).toBe("We are down.");
  });

  it.each([
    ["fallback", fallback],
    ["balance", (targets) => balance([targets[0], { complete: targets[1], weight: 0 }])],
    ["cascade", (targets) => cascade(targets, { accept: () => true })],
  ])("waits for the other targets of %s", async (_name, router) => {
    expect(await answer(router([orCanned(mock(down())), mock("Hi.")]))).toBe("Hi.");
    expect(await answer(router([orCanned(mock(down())), mock(down())]))).toBe("We are down.");
  });

  it("gives way to a stale answer", async () => {
    const complete = cache({ ttlMs: 10, staleMs: 60_000 })(orCanned(mock("Hi.", down())));
    expect([await answer(complete), await answer(complete)]).toEqual(["Hi.", "Hi."]);
  });

  it("is not handed to a caller who shared the call of one that was refused", async () => {
    const refusal = { error: new LlmError("budget", "Spent."), delayMs: 50 };
    const complete = cache()(orCanned(mock((_request, call) => (call.metadata.user === "ada" ? refusal : "Hi."))));
    const answers = await Promise.all([answer(complete, { user: "ada" }), answer(complete, { user: "bo" })]);
    expect(answers).toEqual(["We are down.", "Hi."]);
  });
});

describe.each([
  ["cache", cache],
  ["semanticCache", () => semanticCache({ embed: async () => [1] })],
])("%s", (_name, layer) => {
  it.each([[[]], [[{ type: "text", text: "" }]], [[{ type: "reasoning", text: "Hmm." }]]])(
    "does not keep %j",
    async (parts) => {
      const complete = layer()(mock(completion(parts), "Hi."));
      await complete(question);
      expect((await complete(question)).text).toBe("Hi.");
    },
  );
});

describe("a circuit", () => {
  const kindOf = (reply) => reply.then(({ text }) => text).catch(({ kind }) => kind);
  const shared = (store) => circuitBreaker({ name: "app", store, failures: 1 });

  it("in a store is one target's, and is the same in every process", async () => {
    const [store, first] = [memoryBreakerStore(), mock(down())];
    const process = () => fallback([first, mock("Hi.")].map(shared(store)));
    expect([await kindOf(process()(question)), await kindOf(process()(question))]).toEqual(["Hi.", "Hi."]);
    expect(first.calls).toHaveLength(1);
  });

  it("in a store is one host's, whichever breaker wraps it", async () => {
    const store = memoryBreakerStore();
    const fetch = async () => new Response("{}", { status: 500 });
    const at = (baseUrl) => kindOf(shared(store)(openai({ apiKey: "made-up", baseUrl, fetch }))(question));
    const kinds = [await at("http://a.test/v1"), await at("http://b.test/v1"), await at("http://a.test/v1/")];
    expect(kinds).toEqual(["server", "server", "circuit-open"]);
  });

  it("in a store still opens for a function that is wrapped anew for each call", async () => {
    const breaker = shared(memoryBreakerStore());
    const once = () => kindOf(breaker(mock(down()))(question));
    expect([await once(), await once()]).toEqual(["server", "circuit-open"]);
  });

  it("that one tenant's requests opened lets others through, until theirs fail too", async () => {
    const failing = new Set(["acme"]);
    const model = mock((_request, call) => (failing.has(call.metadata.tenant) ? down() : "Hi."));
    const complete = compose(circuitBreaker({ failures: 2 }))(model);
    const kinds = [];
    for (const tenant of ["acme", "acme", "acme", "zenith", "acme"])
      kinds.push(await kindOf(complete(question, { metadata: { tenant } })));
    expect(kinds).toEqual(["server", "server", "circuit-open", "Hi.", "circuit-open"]);
    failing.add("zenith");
    const later = [];
    for (const tenant of ["zenith", "zenith", "third"])
      later.push(await kindOf(complete(question, { metadata: { tenant } })));
    expect(later).toEqual(["server", "circuit-open", "circuit-open"]);
  });
});
