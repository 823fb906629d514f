import { type Complete, type Completion, compose, defaults, type Layer } from "@llayer/core";
import { retry } from "@llayer/retry";
import { toolLoop } from "@llayer/workflows";
import { expectTypeOf, it } from "vitest";
import { conversation } from "./conversation.js";

declare const provider: Complete;
const loop = toolLoop({ tools: {} });

it("keeps the type of a loop's result", async () => {
  expectTypeOf((await conversation()(loop(provider))({ messages: [] })).steps).toBeNumber();
  expectTypeOf((await compose(conversation(), loop, retry())(provider)({ messages: [] })).steps).toBeNumber();
});

it("is an ordinary layer otherwise", async () => {
  expectTypeOf(conversation()).toExtend<Layer>();
  expectTypeOf(await compose(conversation(), defaults({}))(provider)({ messages: [] })).toEqualTypeOf<Completion>();
  expectTypeOf(await compose(conversation(), retry())(provider)({ messages: [] })).toEqualTypeOf<Completion>();
});
