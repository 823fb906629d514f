import { type Call, type ChatRequest, type Completion, completion, type LlmError, type Usage } from "@llayer/core";
import { abortable, isRecord } from "@llayer/core/kit";
import { decodingError, type Scene, statusError, transportError } from "../reply/errors.js";
import { parseExact } from "../reply/exact-json.js";
import { parseJson, ReplyFault } from "../reply/fault.js";
import { asNumber, asRecord } from "../reply/fields.js";
import { limits, tooLarge } from "../reply/limits.js";
import { readReply } from "../reply/normalize.js";
import { promptText } from "../reply/scrub.js";
import { readText } from "../reply/source.js";
import { losslessReading } from "./lossless.js";
import type { Fields } from "./paths.js";
import type { WireFormat } from "./wire-format.js";

/** A client's own host, as the server reaches it. */
interface OwnHost {
  readonly format: WireFormat;
  readonly provider: string;
  /** What no error may repeat. */
  readonly secrets: readonly string[];
  send(): Promise<Response>;
  /** Hears what `send` threw, with the error that the layers get in its place. */
  onThrow(error: LlmError, thrown: unknown): void;
}

/** Sends a request to the host that a client chose, and reads the reply with nothing lost. */
export async function askHost(host: OwnHost, request: ChatRequest, call: Call | undefined): Promise<Completion> {
  const { format, provider } = host;
  const signal = call?.signal;
  const hidden = { secrets: host.secrets, prompt: () => promptText(request) };
  signal?.throwIfAborted();
  let sending: Promise<Response> | undefined;
  let response: Response;
  try {
    sending = host.send();
    response = await abortable(sending, signal);
  } catch (thrown) {
    // A fetch that ignores the signal may still answer, and would then hold its socket.
    sending?.then((late) => late.body?.cancel()).catch(() => {});
    signal?.throwIfAborted();
    const error = transportError(thrown, { provider, hidden });
    host.onThrow(error, thrown);
    throw error;
  }
  const lossless = losslessReading(format, response, call, hidden, true);
  const { model, purpose } = request;
  if (purpose !== "count" && purpose !== "embed") {
    return readReply(format.decoder, response, call, { provider, issuer: provider, model, lossless }, hidden);
  }
  const { readError } = format.decoder;
  const scene = { provider, readError, hidden, headers: response.headers, onBody: lossless.onErrorBody };
  const settings = await readObject(response, scene, signal);
  const usage = purpose === "count" ? { inputTokens: 0, outputTokens: 0 } : embeddingUsage(settings);
  const price = purpose === "count" && { cost: 0 };
  return completion([], {
    provider,
    model,
    ...(usage && { usage }),
    ...price,
    native: { format: format.name, settings },
  });
}

async function readObject(response: Response, scene: Scene, signal: AbortSignal | undefined): Promise<Fields> {
  if (!response.ok) throw await statusError(response, scene, signal);
  // A batch of vectors is far larger than any answer.
  const text = await readText(response, signal, limits.streamBytes / 2).catch((error: unknown) => {
    signal?.throwIfAborted();
    throw transportError(error, scene);
  });
  try {
    if (text.length > limits.streamBytes / 2) throw tooLarge("the reply", limits.streamBytes / 2);
    const body = parseJson(text, "the reply", parseExact);
    if (isRecord(body)) return body;
    throw new ReplyFault("server", "malformed", "the reply is not a JSON object");
  } catch (fault) {
    throw decodingError(fault, scene);
  }
}

function embeddingUsage({ usage, usageMetadata }: Fields): Usage | undefined {
  const counts = asRecord(usage ?? usageMetadata);
  const inputTokens = asNumber(counts.prompt_tokens ?? counts.total_tokens ?? counts.promptTokenCount);
  return inputTokens !== undefined && inputTokens >= 0 ? { inputTokens, outputTokens: 0 } : undefined;
}
