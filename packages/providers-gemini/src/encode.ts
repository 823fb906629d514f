import type { Message } from "@llayer/core";
import { textOf } from "@llayer/core/kit";
import { type CheckedRequest, type EncodeContext, withinCeiling } from "@llayer/stream-normalizer";
import { contentsOf } from "./contents.js";
import { type Traits, traitsOf } from "./models.js";
import { modelPath } from "./service.js";
import { thinkingConfig } from "./thinking.js";
import type { GenerateBody, GenerationConfig } from "./wire.js";

const maxStopSequences = 5;
const callingModes = { auto: "AUTO", none: "NONE", required: "ANY" } as const;

export function encode(request: CheckedRequest, context: EncodeContext): { path: string; body: GenerateBody } {
  const traits = traitsOf(request.model);
  const contents = contentsOf(request.messages, traits, context);
  if (contents.length === 0) context.refuse("the request needs a user message that is not empty");
  if (traits.isStrict && contents.at(-1)?.role === "model") {
    context.refuse("this model cannot continue an assistant message; end with a user or tool message");
  }
  if (request.messages.some(({ content }) => typeof content !== "string" && content.some((part) => part.cache))) {
    context.omit("cache", "Gemini caches prompts by itself and takes no breakpoints");
  }
  return {
    path: modelPath(request.model, context.stream ? "streamGenerateContent?alt=sse" : "generateContent"),
    body: {
      systemInstruction: systemInstruction(request.messages),
      contents,
      ...toolFields(request, context),
      generationConfig: {
        maxOutputTokens: withinCeiling(request.maxTokens, traits.maxOutput, context),
        seed: request.seed,
        stopSequences: stopSequences(request, context),
        thinkingConfig: thinkingConfig(request.reasoning, traits, context),
        ...samplingFields(request, traits, context),
        ...formatFields(request, traits, context),
      },
    },
  };
}

function systemInstruction(messages: readonly Message[]): GenerateBody["systemInstruction"] {
  const parts = messages
    .filter((message) => message.role === "system")
    .map((message) => ({ text: textOf(message.content) }))
    .filter((part) => part.text !== "");
  return parts.length > 0 ? { parts } : undefined;
}

function toolFields(
  { tools, toolChoice }: CheckedRequest,
  context: EncodeContext,
): Pick<GenerateBody, "tools" | "toolConfig"> {
  if (!tools?.length) {
    if (toolChoice !== undefined) context.omit("toolChoice", "the request has no tools");
    return {};
  }
  const functionDeclarations = tools.map(({ name, description, parameters }) => ({
    name,
    description,
    parametersJsonSchema: parameters,
  }));
  return {
    tools: [{ functionDeclarations }],
    toolConfig: toolChoice && {
      functionCallingConfig:
        typeof toolChoice === "string"
          ? {
              mode:
                callingModes[toolChoice] ?? context.refuse('toolChoice must be "auto", "none", "required" or { name }'),
            }
          : { mode: "ANY", allowedFunctionNames: [toolChoice.name] },
    },
  };
}

function stopSequences({ stop }: CheckedRequest, context: EncodeContext): string[] | undefined {
  if (!stop?.length) return undefined;
  if (stop.length > maxStopSequences) context.adjust("stop", `only the first ${maxStopSequences} are taken`);
  return stop.slice(0, maxStopSequences);
}

function samplingFields(request: CheckedRequest, traits: Traits, context: EncodeContext): GenerationConfig {
  if (!traits.isStrict) return { temperature: request.temperature, topP: request.topP };
  for (const setting of ["temperature", "topP"] as const) {
    if (request[setting] !== undefined) context.omit(setting, "this model ignores it");
  }
  return {};
}

function formatFields(
  { responseFormat, tools }: CheckedRequest,
  traits: Traits,
  context: EncodeContext,
): GenerationConfig {
  if (!responseFormat) return {};
  if (tools?.length && !traits.isGemini3OrLater) {
    context.omit("responseFormat", "before Gemini 3, JSON output cannot be combined with tools");
    return {};
  }
  return { responseMimeType: "application/json", responseJsonSchema: responseFormat.schema };
}
