import type * as Sdk from "@google/genai";
import { expectTypeOf, it } from "vitest";
import type { FunctionCallingConfig, GenerateBody, GenerationConfig, ThinkingConfig, WirePart } from "./wire.js";

/** Our field names that the SDK does not have. */
type Unknown<Ours, Theirs> = Exclude<keyof NonNullable<Ours>, keyof Theirs>;
type Declaration = NonNullable<GenerateBody["tools"]>[number]["functionDeclarations"][number];

it("sends values that the SDK's types take", () => {
  expectTypeOf<GenerateBody["contents"]>().toExtend<Sdk.Content[]>();
  expectTypeOf<Pick<GenerateBody, "tools" | "systemInstruction">>().toExtend<Sdk.GenerateContentConfig>();
  expectTypeOf<Omit<GenerationConfig, "thinkingConfig">>().toExtend<Sdk.GenerationConfig>();
  expectTypeOf<Omit<ThinkingConfig, "thinkingLevel">>().toExtend<Sdk.ThinkingConfig>();
  expectTypeOf<FunctionCallingConfig["mode"]>().toExtend<`${Sdk.FunctionCallingConfigMode}`>();
  // XHIGH is newer than the SDK release that runs on Node 20.
  expectTypeOf<Exclude<ThinkingConfig["thinkingLevel"], "XHIGH" | undefined>>().toExtend<`${Sdk.ThinkingLevel}`>();
});

it("sends no field that the SDK does not know", () => {
  expectTypeOf<
    | Unknown<WirePart, Sdk.Part>
    | Unknown<WirePart["inlineData"], Sdk.Blob>
    | Unknown<WirePart["fileData"], Sdk.FileData>
    | Unknown<WirePart["functionCall"], Sdk.FunctionCall>
    | Unknown<WirePart["functionResponse"], Sdk.FunctionResponse>
    | Unknown<Declaration, Sdk.FunctionDeclaration>
    | Unknown<FunctionCallingConfig, Sdk.FunctionCallingConfig>
    | Unknown<GenerationConfig, Sdk.GenerationConfig>
    | Unknown<ThinkingConfig, Sdk.ThinkingConfig>
  >().toBeNever();
});
