import type { MessageCreateParamsBase } from "@anthropic-ai/sdk/resources/messages/messages";
import { expectTypeOf, it } from "vitest";
import type { MessagesBody } from "./wire.js";

it("sends a body that the official SDK's types accept", () => {
  expectTypeOf<MessagesBody>().toExtend<MessageCreateParamsBase>();
  // Version 2023-06-01 takes these two, but the SDK describes a later one.
  expectTypeOf<Exclude<keyof MessagesBody, keyof MessageCreateParamsBase>>().toExtend<"temperature" | "top_p">();
});
