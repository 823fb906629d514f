import type { Responses } from "openai/resources/responses/responses";
import { expectTypeOf, it } from "vitest";
import type { InputItem, ReasoningItem, ResponsesBody } from "./wire.js";

it("writes bodies that the official SDK's types accept", () => {
  expectTypeOf<keyof ResponsesBody>().toExtend<keyof Responses.ResponseCreateParams>();
  expectTypeOf<Omit<ResponsesBody, "input" | "stream">>().toExtend<Responses.ResponseCreateParamsNonStreaming>();
  expectTypeOf<Exclude<InputItem, ReasoningItem>>().toExtend<Responses.ResponseInputItem>();
  // The SDK requires an id, which the API does not when the reasoning is encrypted.
  expectTypeOf<ReasoningItem>().toExtend<Omit<Responses.ResponseReasoningItem, "id">>();
});
