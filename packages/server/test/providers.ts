import { type Exchange, sse } from "./wire.js";

type Format = Exchange["format"];

/** What a model says in one turn. */
export interface Turn {
  thought?: string;
  text?: string;
  call?: { name: string; json: string };
}

const pieces = (text = "") => text.match(/[\s\S]{1,3}/g) ?? [];

const chat = {
  whole({ thought, text, call }: Turn) {
    const tool_calls = call && [
      { id: "call_1", type: "function", function: { name: call.name, arguments: call.json } },
    ];
    const message = { role: "assistant", content: text ?? null, reasoning_content: thought, tool_calls };
    const choices = [{ index: 0, message, finish_reason: call ? "tool_calls" : "stop" }];
    return {
      id: "chatcmpl-1",
      object: "chat.completion",
      created: 1,
      model: "gpt-4o-mini",
      choices,
      usage: { prompt_tokens: 10, completion_tokens: 5, total_tokens: 15 },
    };
  },
  stream(turn: Turn, body) {
    const { choices, usage, ...head } = chat.whole(turn);
    const chunk = (delta, finish_reason: string | null = null) => ({
      ...head,
      object: "chat.completion.chunk",
      choices: [{ index: 0, delta, finish_reason }],
    });
    const called = (fields) => chunk({ tool_calls: [{ index: 0, ...fields }] });
    return [
      chunk({ role: "assistant" }),
      ...pieces(turn.thought).map((reasoning_content) => chunk({ reasoning_content })),
      ...pieces(turn.text).map((content) => chunk({ content })),
      ...(turn.call
        ? [called({ id: "call_1", type: "function", function: { name: turn.call.name, arguments: "" } })]
        : []),
      ...pieces(turn.call?.json).map((piece) => called({ function: { arguments: piece } })),
      chunk({}, choices[0]?.finish_reason),
      ...(body.stream_options?.include_usage ? [{ ...chunk({}), choices: [], usage }] : []),
    ];
  },
};

const messages = {
  whole({ thought, text, call }: Turn) {
    const content = [
      thought && { type: "thinking", thinking: thought, signature: "signed-1" },
      text && { type: "text", text },
      call && { type: "tool_use", id: "toolu_1", name: call.name, input: JSON.parse(call.json) },
    ].filter(Boolean);
    const ending = { stop_reason: call ? "tool_use" : "end_turn", stop_sequence: null };
    return {
      id: "msg_1",
      type: "message",
      role: "assistant",
      model: "claude-haiku-4-5",
      content,
      ...ending,
      usage: { input_tokens: 10, output_tokens: 5 },
    };
  },
  stream(turn: Turn) {
    const { content, stop_reason, ...message } = messages.whole(turn);
    const blocks = content.flatMap((block, index) => {
      const { type, text, thinking, signature } = Object(block);
      const deltas =
        type === "text"
          ? pieces(text).map((text) => ({ type: "text_delta", text }))
          : type === "thinking"
            ? [
                ...pieces(thinking).map((thinking) => ({ type: "thinking_delta", thinking })),
                { type: "signature_delta", signature },
              ]
            : pieces(turn.call?.json).map((partial_json) => ({ type: "input_json_delta", partial_json }));
      const empty = { text: { text: "" }, thinking: { thinking: "", signature: "" }, tool_use: { input: {} } }[type];
      return [
        { type: "content_block_start", index, content_block: { ...Object(block), ...empty } },
        ...deltas.map((delta) => ({ type: "content_block_delta", index, delta })),
        { type: "content_block_stop", index },
      ];
    });
    return [
      { type: "message_start", message: { ...message, content: [], stop_reason: null } },
      ...blocks,
      { type: "message_delta", delta: { stop_reason, stop_sequence: null }, usage: { output_tokens: 5 } },
      { type: "message_stop" },
    ];
  },
};

const responses = {
  whole({ thought, text, call }: Turn) {
    const output = [
      thought && {
        id: "rs_1",
        type: "reasoning",
        summary: [{ type: "summary_text", text: thought }],
        encrypted_content: "signed-1",
      },
      text && {
        id: "msg_1",
        type: "message",
        role: "assistant",
        status: "completed",
        content: [{ type: "output_text", text, annotations: [] }],
      },
      call && {
        id: "fc_1",
        type: "function_call",
        status: "completed",
        call_id: "call_1",
        name: call.name,
        arguments: call.json,
      },
    ].filter(Boolean);
    const usage = { input_tokens: 10, output_tokens: 5, total_tokens: 15 };
    return {
      id: "resp_1",
      object: "response",
      created_at: 1,
      status: "completed",
      model: "gpt-4o-mini",
      output,
      usage,
    };
  },
  stream(turn: Turn) {
    const response = responses.whole(turn);
    const items = response.output.map(Object).flatMap((item, output_index) => {
      const [list, partStep, step, place] =
        item.type === "reasoning"
          ? ["summary", "reasoning_summary_part", "reasoning_summary_text", { summary_index: 0 }]
          : ["content", "content_part", "output_text", { content_index: 0 }];
      const part = item[list]?.[0];
      const inner = part
        ? [
            { type: `${partStep}.added`, ...place, part: { ...part, text: "" } },
            ...pieces(part.text).map((delta) => ({ type: `${step}.delta`, ...place, delta })),
            { type: `${step}.done`, ...place, text: part.text },
            { type: `${partStep}.done`, ...place, part },
          ]
        : [
            ...pieces(item.arguments).map((delta) => ({ type: "function_call_arguments.delta", delta })),
            { type: "function_call_arguments.done", arguments: item.arguments },
          ];
      return [
        { type: "output_item.added", output_index, item: { ...item, ...(part ? { [list]: [] } : { arguments: "" }) } },
        ...inner.map((event) => ({ ...event, item_id: item.id, output_index })),
        { type: "output_item.done", output_index, item },
      ];
    });
    const begun = { type: "created", response: { ...response, status: "in_progress", output: [], usage: null } };
    return [begun, ...items, { type: "completed", response }].map((event, sequence_number) => ({
      ...event,
      type: `response.${event.type}`,
      sequence_number,
    }));
  },
};

const gemini = {
  chunk: (parts, isLast) => ({
    candidates: [{ content: { role: "model", parts }, index: 0, ...(isLast && { finishReason: "STOP" }) }],
    usageMetadata: { promptTokenCount: 10, candidatesTokenCount: 5, totalTokenCount: 15 },
    modelVersion: "gemini-2.5-flash",
    responseId: "r1",
  }),
  parts: ({ thought, text, call }: Turn, cut) => [
    ...cut(thought).map((text) => ({ text, thought: true })),
    ...cut(text).map((text) => ({ text })),
    ...(call ? [{ functionCall: { name: call.name, args: JSON.parse(call.json) }, thoughtSignature: "signed-1" }] : []),
  ],
  whole: (turn: Turn) =>
    gemini.chunk(
      gemini.parts(turn, (text) => (text ? [text] : [])),
      true,
    ),
  stream: (turn: Turn) =>
    gemini.parts(turn, pieces).map((part, at, { length }) => gemini.chunk([part], at === length - 1)),
};

export const wires = { "openai-chat": chat, "openai-responses": responses, anthropic: messages, gemini };
export const formats = Object.keys(wires) as Format[];

function formatAt(url: string): Format {
  if (/generateContent/i.test(url)) return "gemini";
  return url.includes("/chat/") ? "openai-chat" : url.includes("/responses") ? "openai-responses" : "anthropic";
}

/** A provider of every format, written apart from the product. `reply` may give a `Response` of its own. */
export function provider(
  reply: (text: string, count: number, init: RequestInit) => Turn | Response | Promise<Response> = () => ({
    text: "Hello there",
  }),
) {
  const sent: { url: string; headers: Headers; text: string; body }[] = [];
  async function fetch(address, init) {
    const [url, body] = [String(address), JSON.parse(init.body)];
    sent.push({ url, headers: new Headers(init.headers), text: init.body, body });
    const turn = await reply(init.body, sent.length, init);
    if (turn instanceof Response) return turn;
    const format = formatAt(url);
    const headers = { "x-request-id": "req_1", "request-id": "req_1" };
    if (!body.stream && !url.includes("streamGenerate")) return Response.json(wires[format].whole(turn), { headers });
    return new Response(sse(wires[format].stream(turn, body), format === "openai-chat"), {
      headers: { ...headers, "content-type": "text/event-stream" },
    });
  }
  return { sent, fetch };
}

const origin = "http://127.0.0.1:9";
const schema = { type: "object", properties: { to: { type: "string" } } };

/** The smallest request of a format, with one tool. */
export function asking(format: Format, text: string, stream = false, more: object = {}): Exchange["request"] {
  const said = [{ role: "user", content: text }];
  const flag = stream ? { stream } : {};
  const requests = {
    "openai-chat": [
      "/v1/chat/completions",
      {
        model: "gpt-4o-mini",
        messages: said,
        tools: [{ type: "function", function: { name: "send", parameters: schema } }],
        ...flag,
      },
    ],
    "openai-responses": [
      "/v1/responses",
      { model: "gpt-4o-mini", input: said, tools: [{ type: "function", name: "send", parameters: schema }], ...flag },
    ],
    anthropic: [
      "/v1/messages",
      {
        model: "claude-haiku-4-5",
        max_tokens: 100,
        messages: said,
        tools: [{ name: "send", input_schema: schema }],
        ...flag,
      },
    ],
    gemini: [
      `/v1beta/models/gemini-2.5-flash:${stream ? "streamGenerateContent?alt=sse" : "generateContent"}`,
      {
        contents: [{ role: "user", parts: [{ text }] }],
        tools: [{ functionDeclarations: [{ name: "send", parametersJsonSchema: schema }] }],
      },
    ],
  } as const;
  const [path, body] = requests[format];
  return { url: origin + path, headers: { authorization: "Bearer client-key-0123" }, body: { ...body, ...more } };
}
