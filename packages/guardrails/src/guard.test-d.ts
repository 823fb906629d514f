import type { ChatRequest, Completion } from "@llayer/core";
import { openaiModeration } from "@llayer/providers-openai";
import { expectTypeOf, it } from "vitest";
import { type Check, failOpen, guardrails, type InputGuard, moderation, reportOnly } from "./index.js";

it("types a plain function by its side, through reportOnly and failOpen too", () => {
  guardrails({
    input: [
      (request) => void expectTypeOf(request).toEqualTypeOf<ChatRequest>(),
      failOpen(moderation(openaiModeration())),
    ],
    output: [reportOnly((reply) => void expectTypeOf(reply).toEqualTypeOf<Completion>())],
  });
  expectTypeOf<Check<Completion>>().not.toExtend<InputGuard>();
});
