import type { ConverseRequest } from "@aws-sdk/client-bedrock-runtime";
import { expectTypeOf, it } from "vitest";
import type { ConverseBody } from "./wire.js";

it("sends a body that the official SDK's types accept", () => {
  expectTypeOf<ConverseBody<Uint8Array>>().toExtend<Omit<ConverseRequest, "modelId">>();
  expectTypeOf<keyof ConverseBody>().toExtend<keyof ConverseRequest>();
});
