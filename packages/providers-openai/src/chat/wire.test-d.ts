import type { ChatCompletionCreateParamsBase } from "openai/resources/chat/completions";
import { expectTypeOf, it } from "vitest";
import type { ChatBody, WireMessage, WirePart } from "./wire.js";

// Mistral's "any" and document_url are the only values that OpenAI's own fields would not take.
type OwnMessage =
  | Exclude<WireMessage, { role: "user" }>
  | { role: "user"; content: string | Exclude<WirePart, { type: "document_url" }>[] };
type OwnBody = Omit<ChatBody, "messages" | "tool_choice"> & {
  messages: OwnMessage[];
  tool_choice?: Exclude<ChatBody["tool_choice"], "any">;
};

it("the body fits the official SDK's parameters", () => {
  expectTypeOf<OwnBody>().toExtend<ChatCompletionCreateParamsBase>();
});

it("the only fields that the SDK lacks are other hosts'", () => {
  type Added = Exclude<keyof ChatBody, keyof ChatCompletionCreateParamsBase>;
  expectTypeOf<Added>().toEqualTypeOf<"random_seed" | "reasoning" | "thinking">();
});
