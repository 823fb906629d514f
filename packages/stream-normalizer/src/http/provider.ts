import { type ChatRequest, type Complete, isLlmError, LlmError, type Message } from "@llayer/core";
import { defineProvider, extend, notify, partsOf } from "@llayer/core/kit";
import type { Decoder } from "../reply/decoder.js";
import { safeCause } from "../reply/errors.js";
import { readReply } from "../reply/normalize.js";
import { requestProblem } from "../request/check.js";
import { portableHistory, type ToolCallIds } from "../request/history.js";
import { connect, type ProviderOptions } from "./connection.js";
import { type HttpRequest, type HttpService, post } from "./post.js";

/** A request that is known to be well formed. Its history holds only what this endpoint can take back. */
export type CheckedRequest = ChatRequest & { readonly model: string };

export interface EncodeContext {
  readonly stream: boolean;
  /** The base URL in use. */
  readonly baseUrl: string;
  /** Reports a setting that is left out because the model would refuse it. */
  omit(setting: string, reason: string): void;
  /** Reports a setting that is sent with the nearest value that the model takes. */
  adjust(setting: string, reason: string): void;
  /** Fails the call as a `bad-request`, for what cannot be left out without changing the question. */
  refuse(reason: string): never;
}

export interface Adapter extends HttpService {
  readonly decoder: Decoder;
  /** The ids that the provider takes. Default: up to 40 letters, digits, "_" and "-". */
  readonly toolCallIds?: ToolCallIds;
  /** It may give a `decoder` for this one reply. */
  encode(request: CheckedRequest, context: EncodeContext): HttpRequest & { readonly decoder?: Decoder };
}

/**
 * Makes a `Complete` of an encoder and a decoder. It adds keys, `providerOptions`, streaming and errors, and never
 * retries.
 *
 * @example
 * export const acme = (options?: ProviderOptions) => httpProvider({ name: "acme", baseUrl, apiKey, encode, decoder }, options);
 */
export function httpProvider(adapter: Adapter, options: ProviderOptions = {}): Complete {
  const connection = connect(adapter, options);
  const provider = adapter.name;
  const refuse = (reason: string, cause?: unknown): never => {
    throw new LlmError("bad-request", `${provider}: ${reason}.`, { provider, cause });
  };

  function encode(request: CheckedRequest, context: EncodeContext): ReturnType<Adapter["encode"]> {
    try {
      return adapter.encode(request, context);
    } catch (error) {
      if (isLlmError(error)) throw error;
      const hidden = { secrets: [], prompt: () => promptText(request.messages) };
      return refuse("the request could not be encoded", safeCause(error, hidden));
    }
  }

  return defineProvider(provider, async (given: ChatRequest, call) => {
    call?.signal?.throwIfAborted();
    const problem = requestProblem(given);
    if (problem) refuse(problem);
    const checked = given as CheckedRequest; // just checked
    const { model } = checked;
    const address = connection.address();
    const report = (type: string) => (setting: string, reason: string) =>
      notify(call?.onNote, { layer: provider, type, model, setting, reason });

    const messages = portableHistory(given.messages, address.issuer, adapter.toolCallIds);
    const request = encode(messages === given.messages ? checked : extend(checked, { messages }), {
      stream: call?.onEvent !== undefined,
      baseUrl: address.base,
      omit: report("setting-omitted"),
      adjust: report("setting-adjusted"),
      refuse,
    });
    const extra = given.providerOptions?.[provider];
    const prompt = (): string => promptText(given.messages);
    const { response, hidden } = await post(
      { service: adapter, options, connection, address, request, extra, prompt },
      call,
    );
    return readReply(
      request.decoder ?? adapter.decoder,
      response,
      call,
      { provider, issuer: address.issuer, model },
      hidden,
    );
  });
}

function promptText(messages: readonly Message[]): string {
  return messages
    .flatMap((message) => partsOf(message.content))
    .map((part) => ("text" in part ? part.text : part.type === "tool-call" ? part.arguments : part.url.slice(0, 2_000)))
    .join("\n");
}
