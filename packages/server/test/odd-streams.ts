import { wires } from "./providers.js";

const pieces = (text: string) => text.match(/[\s\S]{1,3}/g) ?? [];
const json = (text: string) => JSON.stringify({ to: `a\n${text}` });

const chunk = (delta, finish_reason: string | null = null, more = {}) => ({
  id: "chatcmpl-1",
  object: "chat.completion.chunk",
  created: 1,
  model: "gpt-4o-mini",
  choices: [{ index: 0, delta, finish_reason, ...more }],
});
const called = (index, fields, more?) => chunk({ tool_calls: [{ index, ...fields }] }, null, more);

const chat = {
  "a refusal": (text) => [...pieces(text).map((refusal) => chunk({ refusal })), chunk({}, "stop")],
  "text in the chunk that finishes": (text) =>
    pieces(text).map((content, at, { length }) => chunk({ content }, at === length - 1 ? "stop" : null)),
  "a finish reason in every chunk": (text) => pieces(text).map((content) => chunk({ content }, "stop")),
  "the message so far beside each delta": (text) =>
    pieces(text).map((content, at, all) =>
      chunk({ content }, at === all.length - 1 ? "stop" : null, {
        message: { role: "assistant", content: all.slice(0, at + 1).join("") },
      }),
    ),
  "calls whose pieces alternate": (text) => [
    ...[0, 1].map((at) =>
      called(at, { id: `call_${at}`, type: "function", function: { name: "send", arguments: "" } }),
    ),
    ...pieces(json(text)).flatMap((piece) => [0, 1].map((at) => called(at, { function: { arguments: piece } }))),
    chunk({}, "tool_calls"),
  ],
  "a call that is cut off": (text) => [
    called(0, { id: "call_0", type: "function", function: { name: "send", arguments: "" } }),
    ...pieces(`${json(text).slice(0, -2)} <`).map((piece) => called(0, { function: { arguments: piece } })),
    chunk({}, "length"),
  ],
  "a free-form call": (text) => [
    called(0, { id: "call_0", type: "custom", custom: { name: "send", input: "" } }),
    ...pieces(`"\n${text}`).map((input) => called(0, { custom: { input } })),
    chunk({}, "tool_calls"),
  ],
  "the older function call": (text) => [
    chunk({ function_call: { name: "send", arguments: "" } }),
    ...pieces(json(text)).map((piece) => chunk({ function_call: { arguments: piece } })),
    chunk({}, "function_call"),
  ],
  "a transcript": (text) => [
    ...pieces(text).map((transcript) => chunk({ audio: { id: "audio_1", transcript } })),
    chunk({}, "stop"),
  ],
  "a text that we have not met": (text) => [
    ...pieces(text).map((thoughts) => chunk({ thoughts, channel: "analysis" })),
    chunk({ content: "So" }, "stop"),
  ],
  "a second choice's call": (text) => [
    chunk({ content: "So" }, "stop"),
    called(0, { id: "call_0", type: "function", function: { name: "send", arguments: "" } }, { index: 1 }),
    ...pieces(json(text)).map((piece) => called(0, { function: { arguments: piece } }, { index: 1 })),
    chunk({}, "tool_calls", { index: 1 }),
  ],
};

function response(items: [item: object, events: object[], opened?: object][], status = "completed") {
  const whole = { ...wires["openai-responses"].whole({}), status, output: items.map(([item]) => item) };
  const events = items.flatMap(([item, inner, opened], output_index) =>
    [{ type: "output_item.added", item: { ...item, ...opened } }, ...inner, { type: "output_item.done", item }].map(
      (event) => ({ ...event, output_index }),
    ),
  );
  const begun = { type: "created", response: { ...whole, status: "in_progress", output: [], usage: null } };
  return [begun, ...events, { type: status, response: whole }].map((event, sequence_number) => ({
    ...event,
    type: `response.${Object(event).type}`,
    sequence_number,
  }));
}
const steps = (step: string, field: string, text: string, place = {}) => [
  ...pieces(text).map((delta) => ({ type: `${step}.delta`, ...place, delta })),
  { type: `${step}.done`, ...place, [field]: text },
];

const responses = {
  "a refusal": (text) =>
    response([
      [
        { id: "msg_1", type: "message", role: "assistant", content: [{ type: "refusal", refusal: text }] },
        steps("refusal", "refusal", text, { content_index: 0 }),
        { content: [] },
      ],
    ]),
  "a free-form call": (text) =>
    response([
      [
        { id: "ctc_1", type: "custom_tool_call", call_id: "call_1", name: "send", input: text },
        steps("custom_tool_call_input", "input", text),
        { input: "" },
      ],
    ]),
  "a call that is cut off": (text) => {
    const cut = `${json(text).slice(0, -2)} <`;
    const item = { id: "fc_1", type: "function_call", call_id: "call_1", name: "send", arguments: cut };
    return response([[item, steps("function_call_arguments", "arguments", cut), { arguments: "" }]], "incomplete");
  },
  "a remote tool's arguments": (text) =>
    response([
      [
        { id: "mcp_1", type: "mcp_call", name: "send", arguments: json(text) },
        steps("mcp_call_arguments", "arguments", json(text)),
        { arguments: "" },
      ],
    ]),
  "a patch": (text) =>
    response([
      [
        { id: "apc_1", type: "apply_patch_call", call_id: "call_1", operation: { type: "create_file", diff: text } },
        steps("apply_patch_call_operation_diff", "diff", text),
        { operation: { type: "create_file", diff: "" } },
      ],
    ]),
  "shell commands": (text) => {
    const commands = [`${text} <`, text, "ls"];
    const events = commands.flatMap((command, command_index) => [
      { type: "shell_call_command.added", command_index, command: "" },
      ...steps("shell_call_command", "command", command, { command_index }),
    ]);
    return response([[{ id: "sh_1", type: "shell_call", action: { commands } }, events, { action: { commands: [] } }]]);
  },
  "a shell's output": (text) => {
    const output = [{ stdout: text, stderr: "" }];
    const events = [
      ...pieces(text).map((stdout) => ({
        type: "shell_call_output_content.delta",
        command_index: 0,
        delta: { stdout },
      })),
      { type: "shell_call_output_content.done", command_index: 0, output },
    ];
    return response([[{ id: "sho_1", type: "shell_call_output", output }, events, { output: [] }]]);
  },
  "a transcript": (text) => {
    const [begun, ended] = response([]);
    const deltas = pieces(text).map((delta) => ({ type: "response.audio.transcript.delta", delta }));
    const events = [begun, ...deltas, { type: "response.audio.transcript.done" }, ended];
    return events.map((event, sequence_number) => ({ ...event, sequence_number }));
  },
};

function message(blocks: [start: object, deltas: object[]][], stop_reason = "end_turn") {
  const [start] = wires.anthropic.stream({});
  return [
    start,
    ...blocks.flatMap(([content_block, deltas], index) => [
      { type: "content_block_start", index, content_block },
      ...deltas.map((delta) => ({ type: "content_block_delta", index, delta })),
      { type: "content_block_stop", index },
    ]),
    { type: "message_delta", delta: { stop_reason, stop_sequence: null }, usage: { output_tokens: 5 } },
    { type: "message_stop" },
  ];
}
const inputs = (text: string) => pieces(text).map((partial_json) => ({ type: "input_json_delta", partial_json }));
const prose = (text: string): [object, object[]] => [
  { type: "text", text: "" },
  pieces(text).map((text) => ({ type: "text_delta", text })),
];

const anthropic = {
  "a call that is cut off": (text) =>
    message(
      [[{ type: "tool_use", id: "toolu_1", name: "send", input: {} }, inputs(`${json(text).slice(0, -2)} <`)]],
      "max_tokens",
    ),
  "a hosted tool between texts": (text) =>
    message([
      prose(`${text} <`),
      [{ type: "server_tool_use", id: "srvtoolu_1", name: "web_search", input: {} }, inputs(json(text))],
      prose(text),
    ]),
  "a refusal": (text) => message([prose(text)], "refusal"),
  "a compaction": (text) =>
    message([[{ type: "compaction", content: null }, [{ type: "compaction_delta", content: text }]], prose("So")]),
  "a text that opens with its block": (text) =>
    message([[{ type: "text", text: text.slice(0, 9) }, prose(text.slice(9))[1]]]),
  "a text that is whole in its block": (text) => message([[{ type: "text", text }, []]]),
};

const { chunk: candidate } = wires.gemini;
const gemini = {
  "a finish reason in every chunk": (text) => pieces(text).map((text) => candidate([{ text }], true)),
  "code between texts": (text) => [
    candidate([{ text: `${text} <` }, { executableCode: { language: "PYTHON", code: text } }, { text }], true),
  ],
  "two calls in one chunk": (text) => [
    candidate(
      [0, 1].map(() => ({ functionCall: { name: "send", args: { to: text } } })),
      true,
    ),
  ],
  "a call in pieces": (text) => [
    candidate([{ functionCall: { name: "send", willContinue: true } }], false),
    ...[...pieces(`${text} <`), ""].map((stringValue) => {
      const partialArgs = [{ jsonPath: "$.to", stringValue, ...(stringValue && { willContinue: true }) }];
      return candidate([{ functionCall: { partialArgs, willContinue: true } }], false);
    }),
    candidate([{ functionCall: {} }], true),
  ],
};

/** Streams that the recordings lack, each made to say a given text. The shapes are from the SDKs' types. */
export const oddStreams = Object.entries({
  "openai-chat": chat,
  "openai-responses": responses,
  anthropic,
  gemini,
}).flatMap(([format, cases]) => Object.entries(cases).map(([name, frames]) => ({ format, name, frames })));
