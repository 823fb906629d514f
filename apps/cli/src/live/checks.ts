import { type ChatRequest, type Complete, type Message, stream, type Tool } from "@llayer/core";

/** Each throws where the provider and the adapter do not understand each other. */
type Check = (complete: Complete, signal: AbortSignal) => Promise<void>;

const ask = (content: string): ChatRequest => ({ messages: [{ role: "user", content }] });

const weather: Tool = {
  name: "weather",
  description: "Gives today's weather in a city.",
  parameters: {
    type: "object",
    properties: { city: { type: "string" } },
    required: ["city"],
    additionalProperties: false,
  },
};

function expect(holds: unknown, otherwise: string): asserts holds {
  if (!holds) throw new Error(otherwise);
}

export const checks: Readonly<Record<string, Check>> = {
  async text(complete, signal) {
    const { text, usage, finishReason } = await complete(ask("Say hello in five words."), { signal });
    expect(
      text !== "" && finishReason === "stop",
      `the reply ended in "${finishReason}" with ${text.length} characters`,
    );
    expect(usage && usage.inputTokens > 0 && usage.outputTokens > 0, "the reply reports no usage");
  },

  async stream(complete, signal) {
    const reply = stream(complete, ask("Count from one to ten, in words."), { signal });
    let text = "";
    for await (const event of reply) if (event.type === "text") text += event.text;
    const whole = await reply.completion;
    expect(text !== "" && text === whole.text, "the text events do not add up to the reply");
    expect(whole.usage && whole.usage.outputTokens > 0, "the stream reports no usage");
  },

  async tools(complete, signal) {
    const request = { ...ask("Use the tool: what is the weather in Lisbon?"), tools: [weather] };
    const first = await stream(complete, { ...request, toolChoice: "required" }, { signal }).completion;
    expect(first.toolCalls[0]?.name === weather.name, "the model made no tool call");
    const results = first.toolCalls.map(
      ({ id }): Message => ({ role: "tool", toolCallId: id, content: "Sunny, 21 C" }),
    );
    const messages: Message[] = [...request.messages, { role: "assistant", content: first.parts }, ...results];
    const second = await complete({ ...request, messages }, { signal });
    expect(second.text !== "", "there was no answer after the tool's result");
  },

  async json(complete, signal) {
    const responseFormat = { type: "json", schema: weather.parameters } as const;
    const { text } = await complete(
      { ...ask('Give the capital of Portugal as JSON: {"city": ...}'), responseFormat },
      { signal },
    );
    expect(typeof JSON.parse(text)?.city === "string", "the reply does not fit the schema");
  },
};
