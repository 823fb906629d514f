import type { JsonSchema } from "@llayer/core";

// The request as Google's REST API takes it. wire.test-d.ts holds these types to those of @google/genai.

export interface WirePart {
  text?: string;
  thought?: boolean;
  thoughtSignature?: string;
  inlineData?: { mimeType: string; data: string };
  fileData?: { mimeType?: string; fileUri: string };
  functionCall?: { id?: string; name: string; args: Record<string, unknown> };
  functionResponse?: {
    id?: string;
    name: string;
    response: { output: string } | { error: string };
    parts?: Pick<WirePart, "inlineData">[];
  };
}

export interface Content {
  role: "user" | "model";
  parts: WirePart[];
}

export interface ThinkingConfig {
  includeThoughts?: boolean;
  thinkingBudget?: number;
  thinkingLevel?: "MINIMAL" | "LOW" | "MEDIUM" | "HIGH" | "XHIGH";
}

export interface GenerationConfig {
  maxOutputTokens?: number;
  temperature?: number;
  topP?: number;
  seed?: number;
  stopSequences?: string[];
  responseMimeType?: "application/json";
  responseJsonSchema?: JsonSchema;
  thinkingConfig?: ThinkingConfig;
}

export interface FunctionCallingConfig {
  mode: "AUTO" | "ANY" | "NONE";
  allowedFunctionNames?: string[];
}

export interface GenerateBody {
  systemInstruction?: { parts: WirePart[] };
  contents: Content[];
  tools?: { functionDeclarations: { name: string; description?: string; parametersJsonSchema: JsonSchema }[] }[];
  toolConfig?: { functionCallingConfig: FunctionCallingConfig };
  generationConfig: GenerationConfig;
}
