import type { ChatRequest, Complete } from "@llayer/core";
import { expectTypeOf, it } from "vitest";
import { balance, canned, fallback, route } from "./index.js";

declare const chat: Complete;
declare const measure: (prompt: string) => Promise<number>;

it("keeps the targets' types", () => {
  expectTypeOf(fallback([{ model: "a", complete: chat }, canned("Later.")])).toEqualTypeOf<Complete>();
  expectTypeOf(fallback([measure, { complete: measure }])).toEqualTypeOf<Complete<string, number>>();
  expectTypeOf(balance([measure], { stickTo: (prompt) => prompt })).toEqualTypeOf<Complete<string, number>>();
  expectTypeOf(route({ default: measure }, { by: (prompt) => prompt })).toEqualTypeOf<Complete<string, number>>();
});

it("types the request of a canned function", () => {
  fallback([
    chat,
    canned((request) => {
      expectTypeOf(request).toEqualTypeOf<ChatRequest>();
      return "Later.";
    }),
  ]);
});

it("refuses targets that disagree", () => {
  // @ts-expect-error a chat function and a function of a string
  fallback([chat, measure]);
});
