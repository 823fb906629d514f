import {
  type ChatRequest,
  type Complete,
  type Completion,
  classify,
  type ErrorKind,
  type JsonSchema,
  type Message,
  type Part,
  type StreamEvent,
  type Tool,
} from "@llayer/core";
import { abortable, onAbort } from "@llayer/core/kit";
import type { Random } from "./random.js";

/** The part of a Chat Completions request that the model reads. */
interface ChatBody {
  readonly model: string;
  readonly stream?: boolean;
  readonly max_tokens?: number;
  readonly max_completion_tokens?: number;
  readonly reasoning_effort?: string;
  readonly tools?: readonly { readonly function: Tool }[];
  readonly response_format?: { readonly json_schema?: { readonly schema: JsonSchema } };
  readonly messages: readonly {
    readonly role: "system" | "developer" | "user" | "assistant" | "tool";
    readonly content: string | readonly Part[] | null;
    readonly tool_call_id?: string;
    readonly tool_calls?: readonly { readonly id: string; readonly function: { name: string; arguments: string } }[];
  }[];
}

const statuses: Partial<Record<ErrorKind, readonly [status: number, code?: string]>> = {
  "rate-limit": [429],
  timeout: [504],
  quota: [429, "insufficient_quota"],
  auth: [401],
  "not-found": [404],
  "context-length": [400, "context_length_exceeded"],
  "bad-request": [400],
  "content-filter": [400, "content_filter"],
};
const finishReasons: Partial<Record<string, string>> = { "tool-calls": "tool_calls", length: "length" };

/** Serves a provider as OpenAI's Chat Completions, in reads that end at any byte, to a real adapter or SDK. */
export function overTheWire(provider: Complete, random: Random): typeof fetch {
  return async (input, init) => {
    const sent = input instanceof Request ? await input.text() : await new Response(init?.body).text();
    const body: ChatBody = JSON.parse(sent);
    const signal = init?.signal ?? (input instanceof Request ? input.signal : undefined);
    try {
      if (body.stream) return await streamed(provider, requestOf(body), signal, random);
      const reply = await provider(requestOf(body), { signal });
      const message = { role: "assistant", content: reply.text, tool_calls: reply.toolCalls.map(toolCallOf) };
      return Response.json({ model: body.model, choices: [{ message, ...finishOf(reply) }], ...usageOf(reply) });
    } catch (error) {
      signal?.throwIfAborted();
      return refusalOf(error);
    }
  };
}

function requestOf(body: ChatBody): ChatRequest {
  const messages = body.messages.map(({ role, content, tool_call_id = "", tool_calls = [] }): Message => {
    if (role === "tool") return { role, toolCallId: tool_call_id, content: content ?? "" };
    const calls = tool_calls.map(({ id, function: called }): Part => ({ type: "tool-call", id, ...called }));
    return { role: role === "developer" ? "system" : role, content: calls.length > 0 ? calls : (content ?? "") };
  });
  return {
    model: body.model,
    messages,
    maxTokens: body.max_completion_tokens ?? body.max_tokens,
    ...(body.reasoning_effort && { reasoning: { effort: body.reasoning_effort } }),
    tools: body.tools?.map((tool) => tool.function),
    responseFormat: body.response_format && { type: "json", schema: body.response_format.json_schema?.schema },
  };
}

function refusalOf(error: unknown): Response {
  const { kind, retryAfterMs, code: cause } = classify(error);
  if (kind === "network") throw new TypeError("fetch failed", { cause: { code: cause ?? "ECONNRESET" } });
  const [status, code] = statuses[kind] ?? [500];
  const headers = retryAfterMs === undefined ? undefined : { "retry-after-ms": String(retryAfterMs) };
  return Response.json({ error: { message: `Failed: ${kind}.`, code } }, { status, headers });
}

/** Resolves with the first event, as a provider's headers come with it. */
function streamed(
  provider: Complete,
  request: ChatRequest,
  signal: AbortSignal | undefined,
  random: Random,
): Promise<Response> {
  const connection = new AbortController();
  const stopListening = onAbort(signal, (reason) => connection.abort(reason));
  const opened = new Promise<Response>((resolve, reject) => {
    let body: ReadableStreamDefaultController<Uint8Array> | undefined;
    function write(data: unknown, share = 1): void {
      if (!body) {
        const start = (controller: typeof body): unknown => (body = controller);
        const stream = new ReadableStream({ start, cancel: () => connection.abort() });
        resolve(new Response(stream, { headers: { "content-type": "text/event-stream" } }));
      }
      const frame = new TextEncoder().encode(`data: ${typeof data === "string" ? data : JSON.stringify(data)}\n\n`);
      const bytes = frame.subarray(0, Math.floor(frame.length * share));
      const split = random.integer(0, bytes.length);
      for (const read of [bytes.subarray(0, split), bytes.subarray(split)]) body?.enqueue(read);
    }
    const chunk = (choice: object): object => ({ model: request.model, choices: [{ index: 0, ...choice }] });
    const begun = new Set<string>();
    function onEvent(event: StreamEvent): void {
      if (event.type === "text") write(chunk({ delta: { content: event.text } }));
      if (event.type !== "tool-call-delta") return;
      const called = begun.has(event.id) ? { function: { arguments: event.arguments } } : toolCallOf(event);
      begun.add(event.id);
      write(chunk({ delta: { tool_calls: [{ index: 0, ...called }] } }));
    }
    function finish(reply: Completion): void {
      write(chunk({ delta: {}, ...finishOf(reply) }));
      if (reply.usage) write({ choices: [], ...usageOf(reply) });
      write("[DONE]");
      body?.close();
    }
    function fail(error: unknown): void {
      if (!body) reject(error);
      else if (connection.signal.aborted) body.error(connection.signal.reason);
      else {
        if (classify(error).kind === "server") write({ error: { message: "Overloaded.", type: "server_error" } });
        else write(chunk({ delta: { content: " " } }), random.next() * 0.9);
        body.close();
      }
    }
    provider(request, { signal: connection.signal, onEvent }).then(finish).catch(fail).finally(stopListening);
  });
  return abortable(opened, signal);
}

function toolCallOf({ id, name, arguments: json }: { id: string; name: string; arguments: string }): object {
  return { id, type: "function", function: { name, arguments: json } };
}

function finishOf({ finishReason }: Completion): object {
  return { finish_reason: finishReasons[finishReason] ?? "stop" };
}

function usageOf({ usage }: Completion): object | undefined {
  if (!usage) return undefined;
  const details = { reasoning_tokens: usage.reasoningTokens ?? 0 };
  return {
    usage: {
      prompt_tokens: usage.inputTokens,
      completion_tokens: usage.outputTokens,
      completion_tokens_details: details,
    },
  };
}
