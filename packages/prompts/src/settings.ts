import type { ChatRequest } from "@llayer/core";
import { accepts, checkOptions, isRecord } from "@llayer/core/kit";

/** The fields of a request that a prompt may fix. */
export type PromptSettings = Omit<ChatRequest, "model" | "messages" | "native" | "purpose">;

export function checkSettings(owner: string, settings: PromptSettings): void {
  checkOptions(`${owner}, settings`, settings, {
    maxTokens: accepts.integer(1),
    temperature: accepts.number(0),
    topP: accepts.number(0, 1),
    stop: accepts.list(accepts.text),
    seed: { expected: "a whole number", test: Number.isSafeInteger },
    tools: accepts.list({
      expected: 'an object with "name" and "parameters"',
      test: (tool) => isRecord(tool) && typeof tool.name === "string" && isRecord(tool.parameters),
    }),
    toolChoice: accepts.either(accepts.oneOf("auto", "none", "required"), accepts.object),
    responseFormat: accepts.object,
    reasoning: accepts.object,
    providerOptions: accepts.object,
  });
  if (settings.reasoning) {
    checkOptions(`${owner}, reasoning`, settings.reasoning, { effort: accepts.text, maxTokens: accepts.integer(0) });
  }
  if (settings.responseFormat) {
    checkOptions(`${owner}, responseFormat`, settings.responseFormat, {
      type: accepts.required(accepts.oneOf("json")),
      schema: accepts.object,
      name: accepts.text,
    });
  }
}
