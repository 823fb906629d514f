import { type Complete, compose } from "@llayer/core";
import { retry } from "@llayer/retry";
import { expectTypeOf, it } from "vitest";
import { z } from "zod";
import { structured } from "./index.js";

declare const model: Complete;
const request = { messages: [] };

it("keeps a zod schema's output type through compose", async () => {
  const schema = z.object({ size: z.string().transform(Number) });
  const { object } = await compose(structured(schema), retry())(model)(request);
  expectTypeOf(object).toEqualTypeOf<{ size: number }>();
});

it("infers from a literal JSON Schema", async () => {
  const schema = {
    type: "object",
    properties: { tags: { type: "array", items: { enum: ["a", "b"] } }, note: { type: ["string", "null"] } },
    required: ["tags"],
  } as const;
  const { object } = await structured(schema)(model)(request);
  expectTypeOf(object).toEqualTypeOf<{ tags: ("a" | "b")[]; note?: string | null }>();
});

it("takes a type argument for any other", async () => {
  const schema: Record<string, unknown> = {};
  expectTypeOf((await structured<{ id: number }>(schema)(model)(request)).object).toEqualTypeOf<{ id: number }>();
  expectTypeOf((await structured(schema)(model)(request)).object).toBeUnknown();
});
