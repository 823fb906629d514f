import { isRecord } from "@llayer/core/kit";
import { isJsonObject } from "../reply/fields.js";

const roles = ["system", "user", "assistant", "tool"];
const textFields: Readonly<Record<string, readonly string[]>> = {
  text: ["text"],
  reasoning: ["text"],
  image: ["url"],
  file: ["url"],
  "tool-call": ["id", "name", "arguments"],
};

/** What is wrong with a request and where, in words that quote none of its text. */
export function requestProblem(request: unknown): string | undefined {
  if (!isRecord(request)) return "the request must be an object with model and messages";
  const { model, messages, tools, stop, maxTokens } = request;
  if (typeof model !== "string" || model === "")
    return "the request names no model. Set model, or use defaults({ model })";
  if (!Array.isArray(messages) || messages.length === 0) return "messages must be a list of at least one message";
  for (let at = 0; at < messages.length; at++) {
    const problem = messageProblem(messages[at]);
    if (problem) return `messages[${at}]${problem}`;
  }
  if (maxTokens !== undefined && !(Number.isInteger(maxTokens) && Number(maxTokens) > 0)) {
    return "maxTokens must be a whole number of at least 1";
  }
  for (const name of ["temperature", "topP", "seed"]) {
    if (request[name] !== undefined && !Number.isFinite(request[name])) return `${name} must be a number`;
  }
  if (stop !== undefined && !(Array.isArray(stop) && stop.every((text) => typeof text === "string"))) {
    return "stop must be a list of strings";
  }
  if (tools !== undefined && !(Array.isArray(tools) && tools.every(isTool))) {
    return "tools must be a list of { name, description?, parameters }, where parameters is a JSON Schema";
  }
  return undefined;
}

function isTool(tool: unknown): boolean {
  return isRecord(tool) && typeof tool.name === "string" && isRecord(tool.parameters);
}

function messageProblem(message: unknown): string | undefined {
  if (!isRecord(message)) return " must be an object with role and content";
  const { role, content } = message;
  if (typeof role !== "string" || !roles.includes(role)) return `.role must be one of ${roles.join(", ")}`;
  if (role === "tool" && typeof message.toolCallId !== "string")
    return ".toolCallId must name the call that it answers";
  if (typeof content === "string") return undefined;
  if (!Array.isArray(content)) return ".content must be a string or a list of parts";
  for (let at = 0; at < content.length; at++) {
    const problem = partProblem(content[at], role);
    if (problem) return `.content[${at}]${problem}`;
  }
  return undefined;
}

function partProblem(part: unknown, role: string): string | undefined {
  if (!isRecord(part) || typeof part.type !== "string" || !Object.hasOwn(textFields, part.type)) {
    return `.type must be one of ${Object.keys(textFields).join(", ")}`;
  }
  const missing = textFields[part.type]?.find((field) => typeof part[field] !== "string");
  if (missing) return `.${missing} must be a string`;
  if (part.type === "image" || part.type === "file") {
    if (role === "system") return " is not text, and a system message holds only text";
    if (!part.stored && !/^(https?|data|gs|s3):/i.test(String(part.url))) return ".url must be an https or data URL";
  }
  if (part.type !== "tool-call") return undefined;
  if (role !== "assistant") return " is a tool call, which only an assistant message can hold";
  return isJsonObject(String(part.arguments)) ? undefined : '.arguments must be the JSON text of an object, or "{}"';
}
