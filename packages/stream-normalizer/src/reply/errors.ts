import { type Classification, type Completion, classify, isLlmError, LlmError } from "@llayer/core";
import { type Failure, isRecord, readFailure, requestIdOf } from "@llayer/core/kit";
import type { Decoder } from "./decoder.js";
import { ReplyFault } from "./fault.js";
import { type Private, scrub, scrubKeys } from "./scrub.js";
import { readText } from "./source.js";

/** What every error about one exchange says, and hides. */
export interface Scene {
  readonly provider: string;
  readonly readError?: Decoder["readError"];
  readonly hidden?: Private;
  readonly headers?: Headers;
  readonly partial?: Completion;
  /** Hears the body of an HTTP error as it came. */
  onBody?(error: LlmError, body: string): void;
}

const maxErrorBodyLength = 2 ** 20;
const errorBodyWithinMs = 5_000;
const transportLimits: Readonly<Record<string, string>> = {
  UND_ERR_HEADERS_TIMEOUT: "headersTimeout",
  UND_ERR_BODY_TIMEOUT: "bodyTimeout",
  UND_ERR_CONNECT_TIMEOUT: "connectTimeout",
};

/** For an HTTP status other than 2xx. The status stands even if the body cannot be read. */
export async function statusError(
  response: Response,
  scene: Scene,
  signal: AbortSignal | undefined,
): Promise<LlmError> {
  const text = await readText(response, signal, maxErrorBodyLength, errorBodyWithinMs).catch(() => "");
  signal?.throwIfAborted();
  const { status, headers } = response;
  const isRedirect = status >= 300 && status < 400;
  const body = isRedirect ? "a redirect, which is not followed with a key; set baseUrl to the final address" : text;
  const error = refusalError(
    { status, headers, body: /^\s*</.test(body) ? "an HTML page" : parsedIfJson(body) },
    scene,
  );
  scene.onBody?.(error, text);
  return error;
}

/** For an error that the provider reported, by status or inside a 200. */
export function refusalError(failure: Failure, scene: Scene, known?: Partial<Classification>): LlmError {
  const common = readFailure(failure);
  const corrected = { ...scene.readError?.(failure, common), ...known };
  const kind = corrected.kind ?? common.kind;
  const { message, ...details } = {
    ...common,
    retryable: kind === common.kind ? common.retryable : undefined,
    ...corrected,
  };
  const code = details.code && scrubKeys(details.code, scene.hidden?.secrets);
  const label = [failure.status, code].filter(Boolean).join(" ") || "error in the reply";
  const shown = scrub(message, scene.hidden);
  const statesLimit = (text: string): boolean => text.replaceAll(",", "").includes(String(details.overflow?.limit));
  // A size that only an echo of the prompt gives would let one user shrink the window for all.
  const isEchoed = statesLimit(message) && !statesLimit(shown);
  return new LlmError(kind, `${scene.provider}: ${shown || kind} (${label})`, {
    ...details,
    overflow: isEchoed ? undefined : details.overflow,
    code,
    provider: scene.provider,
    requestId: details.requestId ?? requestIdOf(scene.headers),
    partial: scene.partial,
  });
}

/** For a reply that could not be decoded. A decoder that throws on a strange shape is the provider's fault too. */
export function decodingError(thrown: unknown, scene: Scene): LlmError {
  const details = { provider: scene.provider, requestId: requestIdOf(scene.headers), partial: scene.partial };
  if (isLlmError(thrown)) return new LlmError(thrown.kind, thrown.message, { ...thrown, ...details });
  if (thrown instanceof ReplyFault) {
    return new LlmError(thrown.kind, `${scene.provider}: ${thrown.message}.`, { ...details, code: thrown.code });
  }
  return new LlmError("server", `${scene.provider}: the reply has a shape that cannot be read.`, {
    ...details,
    code: "malformed",
    cause: safeCause(thrown, scene.hidden),
  });
}

/** For what `fetch` or a source threw. */
export function transportError(thrown: unknown, scene: Scene): LlmError {
  if (isLlmError(thrown)) return thrown;
  // An SDK that meets broken JSON quotes the reply.
  if (thrown instanceof SyntaxError) return decodingError(thrown, scene);
  const known = classify(thrown);
  const kind = known.kind === "unknown" ? "network" : known.kind;
  const limit = transportLimits[known.code ?? ""];
  const reason = limit
    ? `the HTTP client gave up at its own ${limit} (${known.code}); pass a fetch whose dispatcher has a longer one`
    : [
        scrub(thrown instanceof Error ? thrown.message : "", scene.hidden) || "the connection failed",
        known.code && `(${known.code})`,
      ]
        .filter(Boolean)
        .join(" ");
  return new LlmError(kind, `${scene.provider}: ${reason}`, {
    ...known,
    retryable: kind === known.kind ? known.retryable : undefined,
    provider: scene.provider,
    requestId: known.requestId ?? requestIdOf(scene.headers),
    cause: safeCause(thrown, scene.hidden),
    partial: scene.partial,
  });
}

/** A copy with only name, message and code, since HTTP clients hang whole requests, keys included, on their errors. */
export function safeCause(thrown: unknown, hidden: Private | undefined, depth = 0): Error | undefined {
  // A SyntaxError quotes the text that it could not parse.
  if (!isRecord(thrown) || thrown.name === "SyntaxError" || depth > 4) return undefined;
  const cause = safeCause(thrown.cause, hidden, depth + 1);
  const copy = new Error(scrub(String(thrown.message ?? ""), hidden), cause && { cause });
  copy.name = String(thrown.name ?? "Error");
  copy.stack = `${copy.name}: ${copy.message}`;
  return typeof thrown.code === "string" ? Object.assign(copy, { code: thrown.code }) : copy;
}

export function parsedIfJson(body: unknown): unknown {
  try {
    return typeof body === "string" ? JSON.parse(body) : body;
  } catch {
    return body;
  }
}
