import { endsInToolResult, type SimulatorRequest } from "./request.js";
import { exampleOf } from "./schema-example.js";

/** What the simulated model says. A call's `arguments` are an object, or JSON text that is sent as it is. */
export type SimulatorReply =
  | string
  | { readonly text?: string; readonly toolCalls?: readonly { readonly name: string; readonly arguments?: unknown }[] };

/** What a request asks for, in either API's words. */
export interface Ask {
  readonly maxTokens: unknown;
  readonly tools: readonly { readonly name: unknown; readonly schema: unknown }[];
  readonly toolChoice: unknown;
  readonly forcedTool: unknown;
  readonly json: { readonly schema: unknown } | undefined;
}

/** A run of text, or one tool call, cut into tokens. */
export interface Block {
  readonly call?: { readonly id: string; readonly name: string; readonly index: number };
  readonly tokens: readonly string[];
}

export interface Answer {
  readonly id: string;
  readonly model: string;
  readonly blocks: readonly Block[];
  readonly finish: "stop" | "length" | "tool-calls";
  readonly inputTokens: number;
  readonly outputTokens: number;
}

const maxQuoted = 2_000;
/** Four characters, as `estimateTokens` has it for English. */
const token = /[\s\S]{1,4}/gu;

export function defaultReply(request: SimulatorRequest, ask: Ask): SimulatorReply {
  const isForced = ask.forcedTool !== undefined || ask.toolChoice === "required" || ask.toolChoice === "any";
  const tool = ask.tools.find(({ name }) => name === ask.forcedTool) ?? ask.tools[0];
  if (tool && (isForced || (ask.toolChoice !== "none" && !endsInToolResult(request.body)))) {
    return { toolCalls: [{ name: String(tool.name), arguments: tool.schema ? exampleOf(tool.schema) : {} }] };
  }
  if (ask.json?.schema) return JSON.stringify(exampleOf(ask.json.schema));
  const quoted = request.prompt.slice(0, maxQuoted).replace(/[\ud800-\udbff]$/, "");
  return ask.json
    ? JSON.stringify({ simulated: true, youSaid: quoted })
    : `This is a simulated reply. You said: ${quoted}`;
}

export function answerOf(request: SimulatorRequest, reply: SimulatorReply, ask: Ask, inputTokens: number): Answer {
  const { text = "", toolCalls = [] } = typeof reply === "string" ? { text: reply } : reply;
  const id = `sim${request.index}`;
  const calls = toolCalls.map(({ name, arguments: given = {} }, index) => ({
    call: { id: `call_${id}_${index}`, name, index },
    source: typeof given === "string" ? given : JSON.stringify(given),
  }));
  const limit = typeof ask.maxTokens === "number" ? Math.max(0, ask.maxTokens) : Number.POSITIVE_INFINITY;
  const blocks: Block[] = [];
  let outputTokens = 0;
  let finish: Answer["finish"] = calls.length > 0 ? "tool-calls" : "stop";
  for (const { call, source } of [...(text ? [{ call: undefined, source: text }] : []), ...calls]) {
    const all = source.match(token) ?? [""];
    const tokens = all.slice(0, limit - outputTokens);
    if (tokens.length < all.length) finish = "length";
    if (tokens.length > 0) blocks.push({ call, tokens });
    outputTokens += tokens.length;
  }
  return { id, model: request.model, blocks, finish, inputTokens, outputTokens };
}
