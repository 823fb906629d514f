import { join } from "node:path";
import { LlmError } from "@llayer/core";
import { cost } from "@llayer/cost";
import { openai } from "@llayer/providers-openai";
import { retry } from "@llayer/retry";
import { scratchFolder } from "@llayer/test-preset";
import { cassette, mock } from "@llayer/testing";
import { expect, it, onTestFinished, vi } from "vitest";
import { runOf } from "../test/runs.js";
import { evaluate, exact, rubricJudge } from "./index.js";

const cases = ["a", "b", "c"].map((id) => ({ id, input: id, expected: "yes" }));
const usage = { inputTokens: 10, outputTokens: 2 };

it("scores each case, fails those whose call failed, and counts the judge apart", async () => {
  const complete = mock([
    { text: "yes", usage, cost: 1 },
    new LlmError("server", "down"),
    { text: "no", usage, cost: 2 },
  ]);
  const judge = mock([
    { text: '{"verdict":5}', usage, cost: 0.25 },
    { text: "Hmm.", usage, cost: 0.5 },
  ]);
  const call = { metadata: { feature: "eval" }, signal: new AbortController().signal };
  const scorers = { exact: exact(), judged: rubricJudge({ complete: judge, rubric: "Agrees." }) };
  const run = await evaluate({ cases, complete, scorers, concurrency: 1 }, call);
  expect(run).toMatchObject({ failed: 1, cost: 3, usage: { inputTokens: 20 }, judging: { cost: 0.75 } });
  expect(run.scores).toMatchObject({ exact: { mean: 1 / 3, scored: 3 }, judged: { mean: 0.5, scored: 2, errors: 1 } });
  expect(run.results[1].error).toEqual({ kind: "server", message: "down" });
  for (const made of [...complete.calls, ...judge.calls]) expect(made.call).toMatchObject(call);
});

it("counts every attempt that a task paid for", async () => {
  const cut = new LlmError("network", "cut", { partial: { parts: [], usage } });
  const priced = cost({ prices: { m: { input: 1e6, output: 0 } } })(mock([cut, { text: "yes", usage, model: "m" }]));
  const complete = retry({ baseMs: 1 })(priced);
  const task = async (_, call) => (await complete({ model: "m", messages: [] }, call)).text;
  expect((await evaluate({ cases: cases.slice(0, 1), task, scorers: {} })).cost).toBe(20);
});

it("leaves an unknown cost unknown, and makes a score out of range an error", async () => {
  const run = await runOf([2]);
  expect(run.cost).toBeUndefined();
  expect(run.scores.quality).toEqual({ scored: 0, errors: 1 });
});

it("bounds concurrency and reports progress", async () => {
  const progress = [];
  let [active, most] = [0, 0];
  async function task() {
    most = Math.max(most, ++active);
    await new Promise(setImmediate);
    return active--;
  }
  await evaluate({ cases, task, scorers: {}, concurrency: 2, onProgress: (each) => progress.push(each) });
  expect(most).toBe(2);
  expect(progress).toEqual([1, 2, 3].map((done) => ({ done, total: 3 })));
});

it("rejects with the abort's reason, and starts no more cases", async () => {
  const [controller, reason] = [new AbortController(), new Error("stop")];
  const complete = mock(() => {
    controller.abort(reason);
    return "yes";
  });
  await expect(evaluate({ cases, complete, scorers: {}, concurrency: 1 }, { signal: controller.signal })).rejects.toBe(
    reason,
  );
  expect(complete.calls).toHaveLength(1);
});

it("refuses bad cases before it spends anything", async () => {
  const options = { complete: mock("yes"), scorers: {} };
  await expect(evaluate({ ...options, cases: [cases[0], cases[0]] })).rejects.toThrow('two cases have the id "a"');
  await expect(evaluate({ ...options, cases: [cases[0], { id: "b" }] })).rejects.toThrow('case "b" has no "input"');
  expect(options.complete.calls).toEqual([]);
});

it("runs offline from a cassette, judge included", async () => {
  const folder = scratchFolder();
  onTestFinished(folder.remove);
  const path = join(folder.path, "eval.json");
  let sent = 0;
  async function provider(_url, init) {
    sent++;
    const content = init.body.includes("Rubric") ? '{"verdict":4}' : "yes";
    return Response.json({
      model: "m",
      choices: [{ index: 0, message: { role: "assistant", content }, finish_reason: "stop" }],
    });
  }
  function runWith(fetch) {
    const adapter = openai({ apiKey: "made-up-key", baseUrl: "http://127.0.0.1/v1", fetch });
    const complete = (request, call) => adapter({ ...request, model: "m" }, call);
    return evaluate({
      cases,
      complete,
      scorers: { exact: exact(), judged: rubricJudge({ complete, rubric: "Agrees." }) },
    });
  }
  await runWith(cassette(path, { mode: "record", fetch: provider }));
  const replayed = await runWith(cassette(path, { fetch: provider }));
  expect(replayed.scores).toMatchObject({ exact: { mean: 1 }, judged: { mean: 0.75, errors: 0 } });
  expect(sent).toBe(6);
});

it("keeps the cases that finished before an abort, when asked to", async () => {
  const stop = new AbortController();
  const task = ({ id }) => {
    if (id === "c") stop.abort();
    return id;
  };
  const cases = [..."abcd"].map((id) => ({ id, expected: "a" }));
  const options = { cases, task, scorers: { exact: exact() }, concurrency: 1, keepPartial: true };
  const run = await evaluate(options, { signal: stop.signal });
  expect(run.results.map(({ output }) => output)).toEqual(["a", "b"]);
  expect(run.scores.exact).toMatchObject({ mean: 0.5, scored: 2 });
});

it("does not count a wait for a budget as latency", async () => {
  vi.useFakeTimers({ toFake: ["performance"] });
  onTestFinished(() => void vi.useRealTimers());
  const task = (_, { onNote }) => {
    vi.advanceTimersByTime(500);
    onNote({ layer: "budget", type: "waited", waitMs: 400 });
    return "yes";
  };
  expect((await evaluate({ cases: [cases[0]], task, scorers: {} })).latency.p50Ms).toBe(100);
});

it("counts a canned reply as a failed call, and not as a wrong answer", async () => {
  const task = async () => ({ ...(await mock("We are down")({ messages: [] })), degraded: true });
  const run = await evaluate({ cases: [{ id: "1", input: "a", expected: "a" }], task, scorers: { any: () => 1 } });
  expect(run.results[0]).toMatchObject({ error: { kind: "invalid-output" }, scores: { any: { score: 0 } } });
});
