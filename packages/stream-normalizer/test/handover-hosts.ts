import type { Complete } from "@llayer/core";
import { anthropic } from "@llayer/providers-anthropic";
import { bedrock } from "@llayer/providers-bedrock";
import { gemini } from "@llayer/providers-gemini";
import { deepseek, mistral, openai, openrouter } from "@llayer/providers-openai";
import type { ProviderOptions } from "../src/index.js";

export interface Host {
  readonly name: string;
  readonly format: "openai-chat" | "openai-responses" | "anthropic" | "gemini" | "bedrock";
  readonly model: string;
  readonly make: (options: ProviderOptions) => Complete;
  /** The tool-call ids that it takes. */
  readonly ids?: RegExp;
  /** What it must get back, and no one else may see. */
  readonly signature?: string;
  /** Reasons, and then asks for the weather in Oslo and Lima at once. */
  readonly reply: object;
}

const cities = [{ city: "Oslo" }, { city: "Lima" }];
// Too long for Chat, and the same in their first 40 characters.
const longIds = cities.map((_, at) => `toolu_${"x".repeat(36)}${at}`);
const chatIds = /^[\w-]{1,40}$/;
const longerIds = /^[\w-]{1,64}$/;

function chatReply(ids: string[], fields: object = {}) {
  const tool_calls = cities.map((city, at) => ({
    id: ids[at],
    type: "function",
    function: { name: "weather", arguments: JSON.stringify(city) },
  }));
  return { choices: [{ message: { role: "assistant", tool_calls, ...fields }, finish_reason: "tool_calls" }] };
}

export const hosts: Host[] = [
  {
    name: "openai chat",
    format: "openai-chat",
    model: "gpt-6-luna",
    ids: chatIds,
    make: (options) => openai({ ...options, api: "chat" }),
    reply: chatReply(["functions.weather:0", "functions.weather:1"]),
  },
  {
    name: "openai responses",
    format: "openai-responses",
    model: "gpt-6-luna",
    ids: longerIds,
    signature: "SIGresponses",
    make: (options) => openai({ ...options, api: "responses" }),
    reply: {
      status: "completed",
      output: [
        {
          type: "reasoning",
          id: "rs_1",
          summary: [{ type: "summary_text", text: "Hm." }],
          encrypted_content: "SIGresponses",
        },
        ...cities.map((city, at) => ({
          type: "function_call",
          id: `fc_${at}`,
          call_id: `call_${at}`,
          name: "weather",
          arguments: JSON.stringify(city),
        })),
      ],
    },
  },
  {
    name: "anthropic",
    format: "anthropic",
    model: "claude-haiku-5-5",
    ids: longerIds,
    signature: "SIGanthropic",
    make: anthropic,
    reply: {
      type: "message",
      stop_reason: "tool_use",
      content: [
        { type: "thinking", thinking: "Hm.", signature: "SIGanthropic" },
        ...cities.map((input, at) => ({ type: "tool_use", id: longIds[at], name: "weather", input })),
      ],
    },
  },
  {
    name: "gemini",
    format: "gemini",
    model: "gemini-3.5-flash",
    signature: "SIGgemini",
    make: gemini,
    reply: {
      candidates: [
        {
          finishReason: "STOP",
          content: {
            parts: [
              { text: "Hm.", thought: true },
              ...cities.map((args, at) => ({
                functionCall: { name: "weather", args },
                thoughtSignature: at === 0 ? "SIGgemini" : undefined,
              })),
            ],
          },
        },
      ],
    },
  },
  {
    name: "bedrock",
    format: "bedrock",
    model: "global.anthropic.claude-haiku-5-5",
    ids: longerIds,
    signature: "SIGbedrock",
    make: bedrock,
    reply: {
      stopReason: "tool_use",
      output: {
        message: {
          content: [
            { reasoningContent: { reasoningText: { text: "Hm.", signature: "SIGbedrock" } } },
            ...cities.map((input, at) => ({ toolUse: { toolUseId: `tooluse_${at}`, name: "weather", input } })),
          ],
        },
      },
    },
  },
  {
    name: "mistral",
    format: "openai-chat",
    model: "mistral-medium-latest",
    ids: /^[A-Za-z0-9]{9}$/,
    make: mistral,
    reply: chatReply(["abcDEF120", "abcDEF121"], {
      content: [{ type: "thinking", thinking: [{ type: "text", text: "Hm." }] }],
    }),
  },
  {
    name: "deepseek",
    format: "openai-chat",
    model: "deepseek-flash",
    ids: chatIds,
    signature: "SIGdeepseek",
    make: deepseek,
    reply: chatReply(["call_0", "call_1"], { reasoning_content: "SIGdeepseek" }),
  },
  {
    name: "openrouter",
    format: "openai-chat",
    model: "anthropic/claude-haiku-5-5",
    ids: chatIds,
    signature: "SIGopenrouter",
    make: openrouter,
    reply: chatReply(longIds, {
      reasoning_details: [{ type: "reasoning.text", text: "Hm.", signature: "SIGopenrouter" }],
    }),
  },
];

const call = (id, input) => ({ kind: "call", id, input });
const result = (id, text) => ({ kind: "result", id, text });

/** A body's tool calls and results, turn by turn. Anything else in a turn is "other". */
export const turnsOf = {
  "openai-chat": (body) =>
    body.messages.map((message) => ({
      role: message.role,
      blocks:
        message.role === "tool"
          ? [result(message.tool_call_id, message.content)]
          : (message.tool_calls?.map((made) => call(made.id, JSON.parse(made.function.arguments))) ?? [
              { kind: "other" },
            ]),
    })),
  "openai-responses": (body) =>
    body.input.map((item) => {
      if (item.type === "function_call")
        return { role: "assistant", blocks: [call(item.call_id, JSON.parse(item.arguments))] };
      if (item.type === "function_call_output") return { role: "tool", blocks: [result(item.call_id, item.output)] };
      return { role: item.role ?? "assistant", blocks: [{ kind: "other" }] };
    }),
  anthropic: (body) =>
    body.messages.map(({ role, content }) => ({
      role,
      blocks: [content].flat().map((block) => {
        if (block.type === "tool_use") return call(block.id, block.input);
        return block.type === "tool_result"
          ? result(block.tool_use_id, block.content[0].text ?? block.content)
          : { kind: "other" };
      }),
    })),
  gemini: (body) =>
    body.contents.map(({ role, parts }) => ({
      role: role === "model" ? "assistant" : role,
      blocks: parts.map(({ functionCall: made, functionResponse: answer, thoughtSignature }) => {
        if (made) return { ...call(made.id, made.args), thoughtSignature };
        return answer ? result(answer.id, answer.response.output) : { kind: "other" };
      }),
    })),
  bedrock: (body) =>
    body.messages.map(({ role, content }) => ({
      role,
      blocks: content.map(({ toolUse, toolResult }) => {
        if (toolUse) return call(toolUse.toolUseId, toolUse.input);
        return toolResult ? result(toolResult.toolUseId, toolResult.content[0].text) : { kind: "other" };
      }),
    })),
};
