import type { ChatRequest, JsonSchema, Message, Part, Tool } from "@llayer/core";
import { isRecord } from "@llayer/core/kit";
import type { WireExchange } from "@llayer/test-preset";

type Json = Record<string, unknown>;

const record = (value: unknown): Json => (isRecord(value) ? value : {});
const list = (value: unknown): unknown[] => (value === undefined || value === null ? [] : [value].flat());
const asText = (value: unknown): string => (typeof value === "string" ? value : (JSON.stringify(value) ?? ""));

/** What a recorded body of any wire format holds that is counted. Ids are left out. */
export function recordedRequest({ url, body }: NonNullable<WireExchange["request"]>): ChatRequest {
  const system = list(body.system ?? body.instructions ?? record(body.systemInstruction).parts).flatMap(partsOf);
  const config = record(body.generationConfig);
  const thinking = body.thinking ?? record(body.additionalModelRequestFields).thinking ?? body.reasoning;
  const format =
    body.response_format ??
    record(body.text ?? body.output_config).format ??
    record(body.outputConfig).textFormat ??
    config.responseSchema ??
    config.responseJsonSchema;
  return {
    model: asText(body.model ?? decodeURIComponent(/models?\/([^/]*)/.exec(url)?.[1] ?? "")),
    messages: [
      ...(system.length > 0 ? [{ role: "system", content: system } as const] : []),
      ...list(body.messages ?? body.contents ?? body.input).map(messageOf),
    ],
    tools: list(body.tools ?? record(body.toolConfig).tools).flatMap(toolsOf),
    responseFormat: format ? { type: "json", schema: schemaIn(record(format)) } : undefined,
    reasoning: thinking && record(thinking).type !== "disabled" ? {} : undefined,
  };
}

function schemaIn(format: Json): JsonSchema {
  const schema = record(format.json_schema ?? record(format.structure).jsonSchema ?? format).schema ?? format;
  return record(typeof schema === "string" ? JSON.parse(schema) : schema);
}

function toolsOf(value: unknown): Tool[] {
  const entry = record(value);
  const declared = entry.functionDeclarations ?? entry.function_declarations ?? entry.function ?? entry.toolSpec;
  return list(declared ?? (entry.cachePoint ? [] : entry))
    .map(record)
    .map((tool) => ({
      name: asText(tool.name),
      description: asText(tool.description) || undefined,
      parameters: record(
        tool.parameters ?? tool.input_schema ?? tool.parametersJsonSchema ?? record(tool.inputSchema).json,
      ),
    }));
}

function messageOf(value: unknown): Message {
  const item = record(value);
  const content = list(item.role ? (item.content ?? item.parts) : value)
    .concat(list(item.tool_calls), list(item.reasoning_content ?? item.reasoning))
    .flatMap(partsOf);
  if (item.role === "tool" || item.type === "function_call_output") return { role: "tool", toolCallId: "", content };
  return { role: item.role === "user" ? "user" : "assistant", content };
}

function partsOf(value: unknown): Part[] {
  if (typeof value === "string") return [{ type: "text", text: value }];
  const block = record(value);
  const sealed = block.encrypted_content ?? block.thoughtSignature ?? block.signature;
  const parts = visibleParts(block);
  if (!sealed) return parts;
  return [...parts, { type: "reasoning", text: "", opaque: { issuer: "recording", data: { sealed } } }];
}

function visibleParts(block: Json): Part[] {
  const call = record(block.function ?? block.functionCall ?? block.toolUse ?? block);
  if (call.name) {
    const json = asText(call.arguments ?? call.args ?? call.input);
    return [{ type: "tool-call", id: "", name: asText(call.name), arguments: json }];
  }
  const image = block.image_url ?? block.source ?? block.inlineData ?? block.inline_data ?? record(block.image).source;
  if (image) {
    const { url = image, data = record(image).bytes } = record(image);
    return [{ type: "image", url: data ? `data:image/*;base64,${data}` : asText(url) }];
  }
  const json = block.json ?? record(block.functionResponse).response;
  if (json) return partsOf(asText(json));
  const inner = block.text ?? block.thinking ?? block.output ?? block.summary ?? block.content;
  return list(inner ?? record(block.toolResult).content).flatMap(partsOf);
}
