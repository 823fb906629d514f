import type { Call, Complete } from "@llayer/core";
import { abortable, extend, notify } from "@llayer/core/kit";
import { readBody } from "./body.js";
import { chatFormat } from "./chat/index.js";
import { failureOf, isRefusal, refuseRequest } from "./failure.js";
import { streamFromFirstOutput } from "./first-output.js";
import type { ApiFormat } from "./format.js";
import { hostCall } from "./host-call.js";
import { messagesFormat } from "./messages/index.js";
import { modelsBody } from "./models.js";
import { checkHandlerOptions, type HandlerOptions } from "./options.js";
import { errorResponse, jsonResponse } from "./respond.js";
import { responsesFormat } from "./responses/index.js";
import { watchSettings } from "./settings-report.js";

/** `call` is the host's word: its `metadata` is trusted, and its `signal` is used in place of the request's. */
export type Handler = (request: Request, call?: Call) => Promise<Response>;

const modelsPath = /^(?:.*?\/v1\/models|.*?\/models)(?:\/(.+))?$/;

/**
 * Serves a function as OpenAI's Chat Completions and Responses APIs and Anthropic's Messages API. It checks no key.
 *
 * @example
 * const serve = handler(complete, { models: ["gpt-6-luna"] });
 * const response = await serve(request, { metadata: { tenant: "acme" } });
 */
export function handler(complete: Complete, options: HandlerOptions = {}): Handler {
  checkHandlerOptions("handler", complete, options);
  const { models = [], maxBodyBytes = 20 * 2 ** 20, bodyTimeoutMs = 30_000, onError } = options;

  function report(error: unknown, call: Call): void {
    if (!call.signal?.aborted && !isRefusal(error)) notify(() => onError?.(error, call), undefined);
  }

  async function answer(format: ApiFormat, request: Request, host: Call): Promise<Response> {
    requireMethod(request, "POST");
    const exchange = format.parse(await readBody(request, maxBodyBytes, bodyTimeoutMs, host.signal));
    const settings = watchSettings(exchange, host.onNote);
    const call = extend(host, { metadata: withLabels(host.metadata, exchange.labels), onNote: settings.onNote });
    host.signal?.throwIfAborted();
    if (!exchange.stream) {
      const result = await abortable(complete(exchange.request, call), host.signal);
      return jsonResponse(exchange.writeCompletion(result), 200, settings.headers(result.provider));
    }
    const reply = await streamFromFirstOutput(complete, exchange.request, call, (error) => report(error, host));
    const headers = { "content-type": "text/event-stream", "cache-control": "no-cache", "x-accel-buffering": "no" };
    return new Response(exchange.writeStream(reply), { headers: { ...headers, ...settings.headers() } });
  }

  async function listModels(path: string, request: Request, call: Call): Promise<Response> {
    const match = modelsPath.exec(path);
    if (!match) refuseRequest(404, "unknown_url", "Served here: /chat/completions, /responses, /messages and /models.");
    requireMethod(request, "GET");
    return jsonResponse(modelsBody(typeof models === "function" ? await models(call) : models, match[1]), 200);
  }

  return async (request, given) => {
    const call = hostCall(request, given);
    const path = pathOf(request.url);
    const format = formatAt(path);
    try {
      return await (format ? answer(format, request, call) : listModels(path, request, call));
    } catch (error) {
      // No one is listening; 499 is how access logs say so.
      if (call.signal?.aborted) return new Response(null, { status: 499 });
      report(error, call);
      const spoken = format ?? (request.headers.has("anthropic-version") ? messagesFormat : chatFormat);
      return errorResponse(spoken, failureOf(error), format ? "POST" : "GET");
    }
  };
}

function pathOf(url: string): string {
  const query = url.search(/[?#]/);
  const path = url.slice(url.indexOf("/", url.indexOf("//") + 2), query < 0 ? undefined : query);
  return path.endsWith("/") ? path.slice(0, -1) : path;
}

function formatAt(path: string): ApiFormat | undefined {
  if (path.endsWith("/chat/completions")) return chatFormat;
  if (path.endsWith("/responses")) return responsesFormat;
  return path.endsWith("/messages") ? messagesFormat : undefined;
}

function requireMethod(request: Request, method: string): void {
  if (request.method !== method) refuseRequest(405, "method_not_allowed", `This path takes ${method} only.`);
}

function withLabels(trusted: Call["metadata"], labels: { user?: string; feature?: string } = {}): Call["metadata"] {
  const { user, feature } = labels;
  return user || feature ? { ...(user && { user }), ...(feature && { feature }), ...trusted } : trusted;
}
