import { type Call, type ChatRequest, type Complete, type Completion, isLlmError, LlmError } from "@llayer/core";
import { defineProvider, extend, isChatRequest, notify, trackAttempts } from "@llayer/core/kit";
import { losslessReading } from "../format/lossless.js";
import { originOf } from "../format/origin.js";
import type { WireFormat } from "../format/wire-format.js";
import type { Decoder } from "../reply/decoder.js";
import { safeCause } from "../reply/errors.js";
import { readReply } from "../reply/normalize.js";
import { promptText } from "../reply/scrub.js";
import { requestProblem } from "../request/check.js";
import { portableHistory, type ToolCallIds } from "../request/history.js";
import { type Address, connect, type ProviderOptions } from "./connection.js";
import { type Planned, plan } from "./plan.js";
import { type HttpRequest, type HttpService, post } from "./post.js";

/** A request that is known to be well formed. Its history holds only what this endpoint can take back. */
export type CheckedRequest = ChatRequest & { readonly model: string };

export interface EncodeContext {
  readonly stream: boolean;
  /** The base URL in use. */
  readonly baseUrl: string;
  /** The format that `speaks` chose, when only the settings of the encoding are wanted, to correct a client's own. */
  readonly format?: string;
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
  /** For a host whose models differ in that. */
  toolCallIdsFor?(model: string): ToolCallIds | undefined;
  /** It may give a `decoder` for this one reply. */
  encode(request: CheckedRequest, context: EncodeContext): Encoded;
  /**
   * For a request that came in a wire format: that format, if this host speaks it, and where its body goes. Without it,
   * every such request is translated.
   */
  speaks?(request: CheckedRequest, context: EncodeContext): NativeRoute | undefined;
  /** The format whose marks `encode` writes itself, such as the citations in a reply that is sent back. */
  marks?(request: CheckedRequest, context: EncodeContext): string;
}

export interface Encoded extends HttpRequest {
  readonly decoder?: Decoder;
  /** What is left of this provider's `providerOptions` to merge into the body. Default: all. */
  readonly extra?: object;
}

export interface NativeRoute extends Omit<Encoded, "body"> {
  readonly format: WireFormat;
  /** The host's streams tell their usage unasked, and it may refuse to be asked. */
  readonly givesUsage?: boolean;
  /** The model's corrections apply even if the client named it, as when a required setting is missing. */
  readonly needsCorrections?: boolean;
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

  function translate(given: ChatRequest, address: Address, context: EncodeContext): Encoded {
    const problem = requestProblem(given);
    if (problem) refuse(problem);
    const checked = given as CheckedRequest; // just checked
    const ids = adapter.toolCallIdsFor?.(checked.model) ?? adapter.toolCallIds;
    const messages = portableHistory(given.messages, address.issuer, ids);
    try {
      return adapter.encode(messages === given.messages ? checked : extend(checked, { messages }), context);
    } catch (error) {
      if (isLlmError(error)) throw error;
      return refuse(
        "the request could not be encoded",
        safeCause(error, { secrets: [], prompt: () => promptText(given) }),
      );
    }
  }

  const complete: Complete = async (given: ChatRequest, call) => {
    call?.signal?.throwIfAborted();
    const asked = originOf(call)?.respell?.(given) ?? given;
    const isMarked = isChatRequest(asked) && asked.native !== undefined;
    const problem = requestProblem(
      isMarked ? { model: asked.model, messages: [{ role: "user", content: "" }] } : asked,
    );
    if (problem) refuse(problem);
    const request = asked as CheckedRequest; // just checked
    const { model } = request;
    const address = connection.address();
    const report = (type: string) => (setting: string, reason: string) =>
      notify(call?.onNote, { layer: provider, type, model, setting, reason });
    const context: EncodeContext = {
      stream: call?.onEvent !== undefined,
      baseUrl: address.base,
      omit: report("setting-omitted"),
      adjust: report("setting-adjusted"),
      refuse,
    };
    const target = {
      adapter,
      context,
      call,
      translate: (plain: ChatRequest, told = context) => translate(plain, address, told),
    };

    async function ask({ format, decoder, ...outgoing }: Planned, attempt: Call | undefined): Promise<Completion> {
      const extra = outgoing.extra ?? request.providerOptions?.[provider];
      const prompt = (): string => promptText(request);
      originOf(call)?.onAsk?.(model);
      const posting = { service: adapter, options, connection, address, request: outgoing, extra, prompt };
      const { response, hidden } = await post(posting, attempt);
      const lossless = format && losslessReading(format, response, attempt, hidden);
      const origin = { provider, issuer: address.issuer, model, lossless };
      return readReply(decoder ?? adapter.decoder, response, attempt, origin, hidden);
    }

    const { first, second, keepsFirstError } = plan(request, target);
    if (!second) return ask(first, call);
    const attempts = trackAttempts(call);
    try {
      return await attempts.run(ask, first);
    } catch (error) {
      attempts.throwIfCallerFailed();
      if (!isLlmError(error) || error.kind !== "bad-request" || !attempts.canRepeat()) throw error;
      const again = second(error.message);
      if (!again) throw error;
      return attempts.run(ask, again).catch((later: unknown) => {
        throw keepsFirstError && isLlmError(later) && later.kind === "bad-request" ? error : later;
      });
    }
  };
  return defineProvider(provider, complete, options.baseUrl);
}
