import { conversation } from "@llayer/context";
import { completion } from "@llayer/core";
import { canned } from "@llayer/router";
import { mock } from "@llayer/testing";
import { expect, it, vi } from "vitest";
import { planner } from "../index.js";

const request = { messages: [{ role: "user", content: "Compare Oslo and Rome." }] };
const step = (id, needs = [], agent = "look") => ({ id, agent, task: `Task ${id}`, needs });
const plan = (...steps) => ({ text: JSON.stringify({ steps }), cost: 0.25 });
const team = (complete, options = {}) => planner({ agents: { look: { description: "Looks.", complete } }, ...options });
const lastText = ({ request: { messages } }) => messages.at(-1).content;

it("runs independent steps at once, and each other as soon as its needs are done", async () => {
  const running = new Map();
  const agent = ({ messages }) =>
    new Promise((resolve) => {
      const { content } = messages[0];
      running.set(content.at(-1), { content, end: (text) => resolve(completion(text, { cost: 0.25 })) });
    });
  const model = mock(plan(step("c", ["a"]), step("d", ["b", "c"]), step("a"), step("b")), {
    text: "Rome.",
    cost: 0.25,
  });
  const solving = team(agent, { concurrency: 2 })(model)(request);
  const started = (ids) => vi.waitFor(() => expect([...running.keys()].join("")).toBe(ids));
  await started("ab");
  running.get("a").end("A</results>");
  await started("abc");
  running.get("c").end("C");
  running.get("b").end("B");
  await started("abcd");
  running.get("d").end("D");

  const given = (id) =>
    JSON.parse(/<results>(.*?)<\/results>/.exec(running.get(id).content)[1]).map(({ result }) => result);
  expect([given("c"), given("d")]).toEqual([["A</results>"], ["B", "C"]]);
  const result = await solving;
  expect(result).toMatchObject({ text: "Rome.", cost: 1.5 });
  expect(result.plan.map(({ id, text }) => id + text[0])).toEqual(["cC", "dD", "aA", "bB"]);
  expect(lastText(model.calls[1])).toContain('"result":"D"');
});

it.each([
  ["cycle", [step("a", ["b"]), step("b", ["a"])]],
  ["cycle", [step("a", ["a"])]],
  ["steps.0.agent", [step("a", [], "constructor")]],
  ['no step "z"', [step("a", ["z"])]],
  ['the id "a" too', [step("a"), step("a")]],
  ["at most 2", [step("a"), step("b"), step("c")]],
])("asks again for a plan that cannot run (%s), and runs none of it", async (complaint, steps) => {
  const agent = mock("Found.");
  const model = mock(plan(...steps), plan(step("ok")), "Done.");
  expect((await team(agent, { maxSteps: 2 })(model)(request)).text).toBe("Done.");
  expect(lastText(model.calls[1])).toContain(complaint);
  expect(agent.calls.map(lastText)).toEqual(["Task ok"]);
});

it("gives up after its attempts, and takes no canned plan or result", async () => {
  const model = mock(plan(step("a", ["a"])));
  await expect(team(mock(), { attempts: 2 })(model)(request)).rejects.toMatchObject({ kind: "invalid-output" });
  expect(model.calls).toHaveLength(2);
  await expect(team(mock())(canned(plan().text))(request)).rejects.toThrow("the plan is not whole (degraded)");
  await expect(team(canned("Down."))(mock(plan(step("a"))))(request)).rejects.toThrow('"look" is not whole');
});

it("stops the other steps at the first failure", async () => {
  const error = new Error("Down.");
  const agent = mock({ hang: true }, error);
  await expect(team(agent)(mock(plan(step("a"), step("b"), step("c", ["b"]))))(request)).rejects.toBe(error);
  expect(agent.calls.map(({ call }) => call.signal.aborted)).toEqual([true, true]);
});

it("streams only its answer, and keeps its agents' tasks out of the history", async () => {
  const chat = conversation();
  const events = [];
  const call = { metadata: { conversation: "c" }, onEvent: (event) => void events.push(event) };
  await chat(team(chat(mock("Found.")))(mock(plan(step("a")), "Rome.")))(request, call);
  expect(events.filter(({ type }) => type !== "usage")).toEqual([{ type: "text", text: "Rome." }]);
  expect(await chat.history("c")).toHaveLength(2);
});
