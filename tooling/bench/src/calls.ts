import { createOpenAI } from "@ai-sdk/openai";
import { ChatOpenAI } from "@langchain/openai";
import { type ChatRequest, type Complete, stream } from "@llayer/core";
import { openai } from "@llayer/providers-openai";
import { generateText, streamText } from "ai";
import { createParser } from "eventsource-parser";
import OpenAI from "openai";
import { race } from "./race.js";
import type { Row } from "./row.js";
import { answer, answering, apiKey, baseUrl, messages, model, streaming } from "./upstream.js";
import { wholeStack } from "./whole-stack.js";

function peersOn(fetch: () => Promise<Response>) {
  return {
    sdk: new OpenAI({ apiKey, baseURL: baseUrl, fetch }),
    aiModel: createOpenAI({ apiKey, baseURL: baseUrl, fetch }).chat(model),
    langChain: new ChatOpenAI({ apiKey, model, configuration: { baseURL: baseUrl, fetch } }),
  };
}

async function joined<Item>(
  items: AsyncIterable<Item>,
  textOf: (item: Item) => string | null | undefined,
): Promise<string> {
  let text = "";
  for await (const item of items) text += textOf(item) ?? "";
  return text;
}

async function heard(complete: Complete, request: ChatRequest): Promise<string> {
  let text = "";
  await complete(request, {
    onEvent(event) {
      if (event.type === "text") text += event.text;
    },
  });
  return text;
}

export async function shortCall(): Promise<Row[]> {
  const ours = wholeStack(answering);
  const { sdk, aiModel, langChain } = peersOn(answering);
  const took = await race(
    {
      ours: async () => (await ours({ messages: messages() })).text,
      sdk: async () => (await sdk.chat.completions.create({ model, messages: messages() })).choices[0]?.message.content,
      ai: async () => (await generateText({ model: aiModel, messages: messages() })).text,
      langChain: async () => (await langChain.invoke(messages())).text,
    },
    { times: 1_000, warmUps: 15, expected: answer },
  );
  const row = { work: "One short call, the whole stack", ours: took.ours, unit: "µs" };
  return [
    { ...row, against: "`openai`, bare", theirs: took.sdk, goal: { atMost: 1 } },
    { ...row, against: "`ai`", theirs: took.ai },
    { ...row, against: "LangChain", theirs: took.langChain },
  ];
}

export async function chunks(): Promise<Row[]> {
  const { fetch, text } = streaming(1_000);
  const ours = wholeStack(fetch);
  const adapter = openai({ apiKey, baseUrl, fetch });
  const { sdk, aiModel, langChain } = peersOn(fetch);
  const took = await race(
    {
      ours: () => heard(ours, { messages: messages() }),
      loop: () => joined(stream(ours, { messages: messages() }), (event) => (event.type === "text" ? event.text : "")),
      adapter: () => heard(adapter, { model, messages: messages() }),
      floor: () => floor(fetch),
      sdk: async () =>
        joined(
          await sdk.chat.completions.create({ model, messages: messages(), stream: true }),
          (chunk) => chunk.choices[0]?.delta.content,
        ),
      ai: () => joined(streamText({ model: aiModel, messages: messages() }).textStream, (piece) => piece),
      langChain: async () => joined(await langChain.stream(messages()), (chunk) => chunk.text),
    },
    { times: 10, rounds: 15, per: 1_000, expected: text },
  );
  const row = { work: "Each chunk, the whole stack", ours: took.ours, unit: "µs" };
  const bare = { against: "`openai`, bare", theirs: took.sdk, goal: { atMost: 0.6 } };
  return [
    { ...row, ...bare },
    { ...row, ...bare, work: "The same, read with `for await`", ours: took.loop },
    { ...row, against: "`ai`", theirs: took.ai },
    { ...row, against: "LangChain", theirs: took.langChain },
    {
      ...row,
      work: "Each chunk, the adapter alone",
      ours: took.adapter,
      against: "`fetch`, eventsource-parser, `JSON.parse`",
      theirs: took.floor,
      goal: { atMost: 1.2 },
    },
  ];
}

async function floor(fetch: () => Promise<Response>): Promise<string> {
  let text = "";
  const parser = createParser({
    onEvent({ data }) {
      if (data !== "[DONE]") text += JSON.parse(data).choices[0]?.delta.content ?? "";
    },
  });
  const utf8 = new TextDecoder();
  const reader = (await fetch()).body?.getReader();
  for (let read = await reader?.read(); read?.value; read = await reader?.read()) {
    parser.feed(utf8.decode(read.value, { stream: true }));
  }
  return text;
}
