import { cache, semanticCache } from "@llayer/cache";
import { conversation } from "@llayer/context";
import { compose, defineLayer, explain } from "@llayer/core";
import { balance, cascade, fallback, route } from "@llayer/router";
import { structured } from "@llayer/structured";
import { mock } from "@llayer/testing";
import { afterEach, beforeEach, expect, it, vi } from "vitest";
import { planner, refine, toolLoop, treeSearch, vote } from "./index.js";

const pay = { parameters: { type: "object" }, run: vi.fn(() => "Paid.") };
const loop = toolLoop({ tools: { pay } });
const twice = defineLayer("twice", (next) => (request, call) => next(request).then(() => next(request, call)), {
  repeats: true,
});

beforeEach(() => void vi.spyOn(console, "warn").mockImplementation(() => {}));
afterEach(() => void vi.restoreAllMocks());

it.each([
  ["vote", vote()],
  ["refine", refine()],
  ["treeSearch", treeSearch()],
  ["fallback", (next) => fallback([next, next])],
  ["balance", (next) => balance([next, next])],
  ["cascade", (next) => cascade([next, next], { accept: () => true })],
  ["twice", twice],
])("warns that %s would run tools twice, even without compose", (name, layer) => {
  const warning = expect.stringContaining(`${name} is outside toolLoop, so tools may run twice`);
  expect(explain(layer(loop(mock()))).warnings).toEqual([warning]);
  expect(console.warn).toHaveBeenCalledExactlyOnceWith(warning);
});

it.each([
  ["vote", vote()],
  ["refine", refine()],
  ["treeSearch", treeSearch()],
  ["toolLoop", loop],
  ["twice", twice],
])("warns that %s would store a turn twice, through a router too", (name, layer) => {
  layer(route({ a: conversation()(mock()) }));
  expect(console.warn).toHaveBeenCalledWith(expect.stringContaining(`${name} is outside conversation`));
});

it.each([
  ["cache", cache()],
  ["semanticCache", semanticCache({ embed: async () => [1] })],
])("warns that %s outside the loop shares one person's results", (name, layer) => {
  layer(loop(mock()));
  expect(console.warn).toHaveBeenCalledWith(expect.stringMatching(`${name} is outside toolLoop, .* another's`));
});

it("says nothing of a layer that asks once, or of the right order, in which a tool runs once", async () => {
  structured({ type: "object" })(loop(mock()));
  const model = mock(({ messages }) => (messages.length === 1 ? { toolCalls: [{ name: "pay" }] } : "Done."));
  await compose(conversation(), loop, vote(), cache())(model)({ messages: [{ role: "user", content: "Pay." }] });
  expect(pay.run).toHaveBeenCalledOnce();
  expect(console.warn).not.toHaveBeenCalled();
});

it("warns of a layer that would run a planner's agents twice", () => {
  const team = planner({ agents: { pay: { description: "Pays.", complete: loop(mock()) } } });
  expect(explain(vote()(team(mock()))).warnings).toEqual([expect.stringContaining("tools may run twice")]);
});
