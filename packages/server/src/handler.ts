import type { Call, Complete } from "@llayer/core";
import { notify } from "@llayer/core/kit";
import { isRefusal, refuseRequest } from "@llayer/stream-normalizer/format";
import { readBody } from "./body.js";
import { failureOf } from "./failure.js";
import { likelyFormat, routeOf } from "./formats.js";
import { hostCall } from "./host-call.js";
import { modelsBody } from "./models.js";
import { checkHandlerOptions, type HandlerOptions } from "./options.js";
import { errorResponse, jsonResponse } from "./respond.js";
import { serving } from "./serve.js";

/** `call` is the host's word: its `metadata` is trusted, and its `signal` is used in place of the request's. */
export type Handler = (request: Request, call?: Call) => Promise<Response>;

const modelsPath = /^(?:.*?\/v1\/models|.*?\/models)(?:\/(.+))?$/;

/**
 * Serves a function as OpenAI's Chat Completions and Responses, Anthropic's Messages and Gemini's generateContent. It
 * checks no key.
 *
 * @example
 * const serve = handler(complete, { models: ["gpt-6-luna"] });
 * const response = await serve(request, { metadata: { tenant: "acme" } });
 */
export function handler(complete: Complete, options: HandlerOptions = {}): Handler {
  checkHandlerOptions("handler", complete, options);
  const {
    models = [],
    maxBodyBytes = 20 * 2 ** 20,
    bodyTimeoutMs = 30_000,
    providerState = false,
    formats,
    onError,
  } = options;
  const limits = { maxBytes: maxBodyBytes, timeoutMs: bodyTimeoutMs, maxDepth: 64, maxValues: 200_000 };

  function report(error: unknown, call: Call): void {
    if (!call.signal?.aborted && !isRefusal(error)) notify(() => onError?.(error, call), undefined);
  }

  const serve = serving(complete, providerState, report);

  async function listModels(path: string, request: Request, call: Call): Promise<Response> {
    const match = modelsPath.exec(path);
    if (!match)
      refuseRequest(
        404,
        "unknown_url",
        "Served here: /chat/completions, /responses, /messages, :generateContent and /models.",
      );
    requireMethod(request, "GET");
    return jsonResponse(modelsBody(typeof models === "function" ? await models(call) : models, match[1]), 200);
  }

  return async (request, given) => {
    const call = hostCall(request, given);
    const url = new URL(request.url);
    const found = routeOf(url, formats);
    const routed = found?.route.purpose ? undefined : found;
    try {
      if (!routed) return await listModels(url.pathname.replace(/\/$/, ""), request, call);
      requireMethod(request, "POST");
      return await serve(routed, await readBody(request, limits, call.signal), request.headers, call);
    } catch (error) {
      // No one is listening; 499 is how access logs say so.
      if (call.signal?.aborted) return new Response(null, { status: 499 });
      report(error, call);
      return errorResponse(routed?.format ?? likelyFormat(request.headers), failureOf(error), routed ? "POST" : "GET");
    }
  };
}

function requireMethod(request: Request, method: string): void {
  if (request.method !== method) refuseRequest(405, "method_not_allowed", `This path takes ${method} only.`);
}
