// Reads our tables as a provider meets them: by what an adapter sends.
import type { ChatRequest, Complete } from "@llayer/core";
import { anthropic } from "@llayer/providers-anthropic";
import { bedrock } from "@llayer/providers-bedrock";
import { gemini } from "@llayer/providers-gemini";
import { azure, groq, mistral, openai, xai } from "@llayer/providers-openai";
import type { ProviderOptions } from "@llayer/stream-normalizer";

const adapters = {
  anthropic,
  gemini,
  groq,
  mistral,
  openai,
  xai,
  azure: (options: ProviderOptions): Complete => azure({ ...options, resource: "none" }),
  bedrock: (options: ProviderOptions): Complete => bedrock({ ...options, region: "us-east-1" }),
};

export type Host = keyof typeof adapters;

interface Sent {
  readonly url: string;
  readonly body: string;
  readonly isChanged: boolean;
}

async function send(host: Host, model: string, settings: Partial<ChatRequest>): Promise<Sent> {
  const sent = { url: "", body: "", isChanged: false };
  const fetch = async (url: string, init: RequestInit): Promise<Response> => {
    Object.assign(sent, { url, body: init.body });
    return new Response(null, { status: 400 });
  };
  const request = { model, messages: [{ role: "user", content: "?" }], ...settings } as const;
  const onNote = (): void => {
    sent.isChanged = true;
  };
  await adapters[host]({ apiKey: "none", fetch })(request, { onNote }).catch((error: unknown) => {
    if (sent.url === "") throw error;
  });
  return sent;
}

export const everyEffort = ["none", "minimal", "low", "medium", "high", "xhigh", "max"] as const;
const schema = { type: "object", properties: {} };
const tools = [{ name: "tool", parameters: schema }];
const takes = (settings: Partial<ChatRequest>) => async (host: Host, model: string) =>
  !(await send(host, model, settings)).isChanged;

/** Each gives one fact about a model. */
export const probes = {
  async efforts(host: Host, model: string): Promise<string> {
    const sent = await Promise.all(everyEffort.map((effort) => send(host, model, { reasoning: { effort } })));
    return everyEffort.filter((effort, at) => sent[at]?.body.toLowerCase().includes(`"${effort}"`)).join(" ");
  },
  async ceiling(host: Host, model: string): Promise<number | undefined> {
    const { body, isChanged } = await send(host, model, { maxTokens: 1e9 });
    return isChanged ? Number(/tokens":(\d+)/i.exec(body)?.[1]) : undefined;
  },
  temperature: async (host: Host, model: string): Promise<boolean> =>
    (await send(host, model, { temperature: 0.5, reasoning: { effort: "none" } })).body.includes('"temperature"'),
  toolsOnChat: async (_host: Host, model: string): Promise<boolean> =>
    (await send("azure", model, { tools, reasoning: { effort: "high" } })).url.endsWith("/chat/completions"),
  servedOnResponses: async (host: Host, model: string): Promise<boolean> =>
    (await send(host, model, {})).url.endsWith("/responses"),
  forcedTool: takes({ tools, toolChoice: "required" }),
  thinkingOff: takes({ reasoning: { effort: "none" } }),
  stop: takes({ stop: ["end"] }),
  schema: takes({ responseFormat: { type: "json", schema } }),
};

export type Fact = keyof typeof probes;
