import { cache } from "@llayer/cache";
import { completion, compose, LlmError } from "@llayer/core";
import { checkLayer, mock } from "@llayer/testing";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { ask, outcome } from "../../test/outcome.js";
import { bannedTerms, failOpen, guardrails, maxLength, maxTokens, notEmpty, reportOnly } from "../index.js";

const noPlums = ({ text }) => (text.includes("plum") ? { action: "block", reason: "Fruit." } : undefined);
const shout = (reply) => ({ action: "rewrite", reason: "Louder.", value: completion(reply.text.toUpperCase(), reply) });
const broken = () => {
  throw new Error("private words");
};
const digits = (act) => ({
  name: "digits",
  live: (context) => ({
    rules: () => [
      {
        undecided: (text, from) => Math.max(from, text.search(/\d*$/)),
        find: (text, from) =>
          [...text.slice(from).matchAll(/\d{3,}/g)].map((m) => ({
            start: from + m.index,
            end: from + m.index + m[0].length,
          })),
        replace() {
          act(context);
          return "#";
        },
      },
    ],
  }),
});
const hideDigits = digits((context) => context.rewrote({ reason: "A number." }));
const blockDigits = digits((context) => context.block({ reason: "A number." }));
const types = ({ notes }) => notes.map(({ type }) => type);

describe("the laws", () => {
  it.each([
    ["input guards", { input: [maxTokens(5), async () => {}] }],
    ["live guards", { output: [hideDigits, maxLength(10_000), notEmpty()] }],
    ["whole-reply guards", { output: [async () => {}, { name: "seen", harmlessToShow: true, output() {} }] }],
    ["a rewrite between live guards", { output: [hideDigits, shout, maxLength(10_000)] }],
    ["report-only guards", { output: [reportOnly(maxLength(1)), reportOnly(shout)] }],
  ])("hold with %s", (_name, options) =>
    checkLayer(() => guardrails(options), {
      runs: 5,
      badOptions: { input: () => guardrails({ input: [notEmpty()] }), output: () => guardrails({ output: [{}] }) },
    }),
  );
});

describe("input", () => {
  it("blocks before the provider is called, with the guard's name and one note", async () => {
    const model = mock();
    const closed = () => ({ action: "block", reason: "Closed.", risk: 0.5 });
    const { error, notes } = await outcome(guardrails({ input: [closed] })(model));
    expect(error).toMatchObject({ kind: "blocked", code: "closed", retryable: false });
    expect(notes).toEqual([
      { layer: "guardrails", type: "blocked", guard: "closed", side: "input", reason: "Closed.", risk: 0.5 },
    ]);
    expect(model.calls).toEqual([]);
  });

  it("applies guards in order, sync or async, and shows output guards what was sent", async () => {
    const add = (mark) => (request) => ({
      action: "rewrite",
      reason: "Marked.",
      value: { ...request, model: (request.model ?? "") + mark },
    });
    const seen = [];
    const complete = guardrails({
      input: [add("a"), async (request) => add("b")(request), add("c")],
      output: [(_reply, { request }) => void seen.push(request.model)],
    })(mock());
    const { result, notes } = await outcome(complete);
    expect([result.model, ...seen]).toEqual(["abc", "abc"]);
    expect(notes.map(({ guard }) => guard)).toEqual(["input[0]", "input[1]", "input[2]"]);
  });

  it("adds no promise and no listener when every guard is a synchronous input guard", () => {
    const answer = Promise.resolve(completion("Hi."));
    const call = { onEvent() {} };
    const next = (_request, given) => (given === call ? answer : undefined);
    expect(guardrails({ input: [maxLength(100), () => {}] })(next)(ask("Hi."), call)).toBe(answer);
  });
});

describe("a guard that fails", () => {
  const failures = [
    ["throws on input", "input", broken],
    ["rejects on input", "input", async () => broken()],
    ["answers false", "input", () => false],
    ["rewrites to nothing", "input", () => ({ action: "rewrite", reason: "Oops." })],
    ["throws on output", "output", broken],
    ["changes text but not parts", "output", (r) => ({ action: "rewrite", reason: "", value: { ...r, text: "x" } })],
    ["throws in a rule", "output", digits(broken)],
    ["throws as it starts", "output", { name: "early", live: broken }],
    ["throws as it prepares", "output", { name: "early", prepare: broken, output() {} }],
    ["is async where it must not be", "output", { name: "late", live: () => ({ end: async () => broken() }) }],
  ];
  it.each(failures)("closes the call, unless told otherwise, when it %s", async (_name, side, guard) => {
    const run = (listed) => outcome(guardrails({ [side]: [listed] })(mock("Room 101 is free.")));
    const closed = await run(guard);
    expect(closed.error).toMatchObject({ kind: "blocked", cause: expect.any(Error) });
    expect(JSON.stringify([closed.notes, closed.error.message])).not.toContain("private");
    expect(types(closed)).toEqual(["failed"]);
    for (const open of [await run(failOpen(guard)), await run(reportOnly(guard))]) {
      expect([open.result.text, open.text]).toEqual(["Room 101 is free.", "Room 101 is free."]);
      expect(types(open)).toEqual(["failed"]);
    }
  });

  it("still blocks when it fails open, or catches its own block", async () => {
    const swallowing = digits((context) => {
      try {
        context.block({ reason: "A number." });
      } catch {}
    });
    for (const guard of [failOpen(noPlums), failOpen(blockDigits), swallowing]) {
      const run = await outcome(guardrails({ output: [guard] })(mock("123 plums")));
      expect([run.error.kind, run.text, types(run)]).toEqual(["blocked", "", ["blocked"]]);
    }
  });

  it.each(["input", "output"])("is not what an abort during an %s guard looks like", async (side) => {
    const controller = new AbortController();
    const stuck = () => new Promise(() => controller.abort("gone"));
    const run = await outcome(guardrails({ [side]: [failOpen(stuck)] })(mock()), { signal: controller.signal });
    expect([run.error, run.notes, run.text]).toEqual(["gone", [], ""]);
  });
});

describe("output", () => {
  it("releases nothing of a stream that a whole-reply guard blocks, restartable or not", async () => {
    for (const restartable of [false, true]) {
      const run = await outcome(guardrails({ output: [noPlums] })(mock("Have a plum.")), { restartable });
      expect([run.error.code, run.events]).toEqual(["noPlums", []]);
    }
  });

  it("streams a harmless reply on a restartable call, and takes it back", async () => {
    const complete = guardrails({ output: [{ name: "fruit", harmlessToShow: true, output: noPlums }] })(mock("A plum"));
    const { events } = await outcome(complete, { restartable: true });
    expect(events.map(({ type }) => type)).toEqual(["text", "text", "reset"]);
    expect((await outcome(complete)).events).toEqual([]);
  });

  it("streams only the rewritten reply, and drops provider data that may repeat the old one", async () => {
    const run = await outcome(guardrails({ output: [shout] })(mock({ text: "a b", providerData: { raw: "a b" } })));
    expect(run.events).toEqual([{ type: "text", text: "A B" }]);
    expect(run.result).not.toHaveProperty("providerData");
  });

  it("applies live and whole-reply guards in the order listed", async () => {
    const noDigits = ({ text }) => (/\d/.test(text) ? { action: "block", reason: "Digits." } : undefined);
    const run = (output) => outcome(guardrails({ output })(mock("Room 101")));
    expect((await run([hideDigits, noDigits])).text).toBe("Room #");
    expect((await run([noDigits, hideDigits])).error.code).toBe("noDigits");
  });

  it("keeps the stream live under live and report-only guards", async () => {
    const seen = [];
    const model = async (_request, call) => {
      await call.onEvent({ type: "text", text: "A plum in 101" });
      expect(seen.join("")).toBe("A plum in ");
      return completion("A plum in 101");
    };
    const output = [reportOnly(blockDigits), hideDigits, reportOnly(noPlums), reportOnly(shout), notEmpty()];
    const run = await outcome(guardrails({ output })(model), { onEvent: ({ text }) => void seen.push(text) });
    expect([run.result.text, seen.join("")]).toEqual(["A plum in #", "A plum in #"]);
    expect(types(run).sort()).toEqual(["flagged", "flagged", "flagged", "rewritten"]);
  });

  it("shows no unchecked text through a broken stream's error, or a workflow's earlier step", async () => {
    const cut = new LlmError("network", "Cut.", { partial: completion("A plum") });
    const layer = guardrails({ output: [noPlums] });
    const run = await outcome(layer(mock({ text: "A plum", error: cut })));
    expect(run.error).toBe(cut);
    expect([cut.partial.text, run.events]).toEqual(["", []]);

    const workflow = async (request, call) => {
      await mock("A plum")(request, call);
      await call.onEvent({ type: "step" });
      return mock("Done")(request, call);
    };
    expect((await outcome(layer(workflow))).events).toEqual([{ type: "text", text: "Done" }]);
  });

  it.each([
    ["whole-reply", noPlums, "A plum."],
    ["live", bannedTerms(["plum"]), "A plum."],
    ["end-of-stream", notEmpty(), " "],
  ])("runs a new %s guard on a cache hit, and evicts what it blocks", async (_name, guard, bad) => {
    for (const call of [{}, { onEvent: undefined }]) {
      const model = mock(bad, "A pear.");
      const cached = cache()(model);
      await cached(ask("Hello?"));
      const guarded = guardrails({ output: [guard] })(cached);
      expect((await outcome(guarded, call)).error?.kind).toBe("blocked");
      expect(model.calls).toHaveLength(1);
      expect((await outcome(guarded, call)).result.text).toBe("A pear.");
    }
  });

  it("leaves a rewritten or flagged reply in the cache", async () => {
    const model = mock("A plum.");
    const complete = compose(guardrails({ output: [reportOnly(noPlums), shout] }), cache())(model);
    await outcome(complete);
    expect((await outcome(complete)).result).toMatchObject({ text: "A PLUM.", cached: true });
    expect(model.calls).toHaveLength(1);
  });

  it("gives the same outcome and notes at every split, and releases nothing that is hidden or blocked", async () => {
    const texts = fc.array(fc.constantFrom("1", "23", " ", "plum", "é", "🌊", "a"), { maxLength: 14 });
    const guards = fc.constantFrom(
      [hideDigits],
      [blockDigits],
      [hideDigits, noPlums],
      [shout, hideDigits],
      [maxLength(9)],
    );
    await fc.assert(
      fc.asyncProperty(texts, guards, fc.integer({ min: 1, max: 6 }), async (pieces, output, chunkSize) => {
        const complete = guardrails({ output })(mock([pieces.join("")], { chunkSize }));
        const streamed = await outcome(complete);
        const whole = await outcome(complete, { onEvent: undefined });
        expect([streamed.result, streamed.error?.code]).toEqual([whole.result, whole.error?.code]);
        expect(streamed.notes).toEqual(whole.notes);
        if (whole.result) expect(streamed.text).toBe(whole.result.text);
        if (output[0].name === "maxLength") expect(streamed.text.length).toBeLessThanOrEqual(9);
        else expect(streamed.text).not.toMatch(/\d{3}/);
        if (output[0] === blockDigits) expect(pieces.join("").split(/\d{3}/)[0].startsWith(streamed.text)).toBe(true);
      }),
      { seed: 5, numRuns: 150 },
    );
  });
});
