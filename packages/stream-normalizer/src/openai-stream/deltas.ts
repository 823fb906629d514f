import { type Completion, LlmError, type StreamEvent, type ToolCall } from "@llayer/core";

interface CallDelta {
  readonly index: number;
  readonly id?: string;
  readonly type?: "function";
  readonly function: { readonly name?: string; readonly arguments: string };
}

export interface Delta {
  readonly content?: string;
  readonly reasoning_content?: string;
  readonly tool_calls?: readonly CallDelta[];
}

/** Both methods throw where the client, which can only append, would be left with something untrue. */
interface Deltas {
  of(event: StreamEvent): Delta | undefined;
  checkEnd(result: Completion): void;
}

interface SentCall {
  readonly index: number;
  arguments: string;
  isWhole: boolean;
}

export function trackDeltas(): Deltas {
  const calls = new Map<string, SentCall>();
  let hasText = false;

  function append({ id, name }: Pick<ToolCall, "id" | "name">, text: string, isWhole: boolean): Delta | undefined {
    const known = calls.get(id);
    const call = known ?? { index: calls.size, arguments: "", isWhole };
    calls.set(id, call);
    call.arguments += text;
    call.isWhole = isWhole;
    const { index } = call;
    if (!known) return { tool_calls: [{ index, id, type: "function", function: { name, arguments: text } }] };
    return text === "" ? undefined : { tool_calls: [{ index, function: { arguments: text } }] };
  }

  function of(event: StreamEvent): Delta | undefined {
    switch (event.type) {
      case "text":
      case "reasoning":
        if (event.text === "") return undefined;
        hasText = true;
        return event.type === "text" ? { content: event.text } : { reasoning_content: event.text };
      case "tool-call-delta": {
        const call = calls.get(event.id);
        if (call?.isWhole) return undefined;
        // What precedes the opening brace is a blank or a "null", and the whole call will say "{}".
        const text = call?.arguments ? event.arguments : event.arguments.replace(/^[^{]+/, "");
        return append(event, text, false);
      }
      case "tool-call":
        return append(
          event,
          remainder(calls.get(event.id)?.arguments ?? "", event.arguments.trimStart() || "{}"),
          true,
        );
      case "reset":
        if (hasText || calls.size > 0) throw inexpressible("the reply started over after part of it was sent");
        return undefined;
      case "step":
        if (calls.size > 0) throw inexpressible("a workflow ran tool calls that were already sent to the client");
        return undefined;
      default:
        return undefined;
    }
  }

  return {
    of,
    checkEnd({ finishReason }) {
      const endedNormally = finishReason === "stop" || finishReason === "tool-calls";
      if (endedNormally && [...calls.values()].some((call) => !call.isWhole)) {
        throw inexpressible("a tool call was withdrawn after part of it was sent");
      }
    },
  };
}

function remainder(sent: string, whole: string): string {
  if (whole.startsWith(sent)) return whole.slice(sent.length);
  if (isSameJson(sent, whole)) return "";
  throw inexpressible("a tool call's arguments changed after part of them was sent");
}

function isSameJson(a: string, b: string): boolean {
  try {
    return JSON.stringify(JSON.parse(a)) === JSON.stringify(JSON.parse(b));
  } catch {
    return false;
  }
}

function inexpressible(reason: string): LlmError {
  return new LlmError("invalid-output", `toOpenAIStream: ${reason}, which an OpenAI stream cannot express.`);
}
