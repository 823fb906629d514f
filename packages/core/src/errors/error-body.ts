import { isRecord } from "../kit/json.js";
import { type Overflow, overflowOf } from "./overflow.js";
import { durationMs } from "./wait-hint.js";

/** What providers' error bodies say, with the differences in nesting and naming removed. */
export interface ErrorBody {
  readonly message: string;
  /** Codes, types and reasons, the most exact first. */
  readonly codes: readonly string[];
  /** An HTTP status given in the body, as errors inside a 200 have. */
  readonly status?: number;
  readonly retryAfterMs?: number;
  readonly requestId?: string;
  readonly overflow?: Overflow;
  /** What the provider behind a gateway said. Its message and codes are then this body's too. */
  readonly upstream?: ErrorBody;
}

// What went wrong is said early. The rest may be an echo of a long prompt.
const maxMessageLength = 2_000;
const maxGateways = 3;
const maxInvalidFields = 3;

export function readErrorBody(body: unknown, depth = 0): ErrorBody {
  const parsed = typeof body === "string" ? parseIfJson(body) : body;
  const outer = Array.isArray(parsed) ? parsed[0] : parsed;
  if (!isRecord(outer)) return { message: typeof outer === "string" ? clip(outer) : "", codes: [] };

  const error = isRecord(outer.error) ? outer.error : outer;
  const own = readFields(error, outer);
  const metadata = isRecord(error.metadata) ? error.metadata : {};
  const retryAfterMs = own.retryAfterMs ?? durationMs(String(metadata.retry_after_seconds ?? error.retry_after ?? ""));
  const wrapped = metadata.raw ?? (/^\[?\s*\{\s*"/.test(own.message) ? error.message : undefined);
  const upstream = depth < maxGateways && wrapped ? readErrorBody(wrapped, depth + 1) : undefined;
  if (!upstream?.message && !upstream?.codes.length) return { ...own, retryAfterMs };
  return {
    ...own,
    message: upstream.message || own.message,
    codes: [...upstream.codes, ...own.codes],
    retryAfterMs: retryAfterMs ?? upstream.retryAfterMs,
    overflow: upstream.overflow,
    upstream,
  };
}

function readFields(error: Record<string, unknown>, outer: Record<string, unknown>): ErrorBody {
  const details = [error.details].flat().filter(isRecord);
  const violations = details.flatMap((detail) => [detail.violations].flat()).filter(isRecord);
  const codes = [
    ...violations.map((violation) => violation.quotaId),
    ...details.flatMap((detail) => [detail.error_code, detail.reason]),
    error.code,
    error.type,
    error.status,
  ];
  return {
    message: clip([error.message, error.Message, error.error, error.detail, error.msg].map(wordsOf).find(isText) ?? ""),
    codes: codes.filter(isText).filter((code) => code !== "error" && code.length <= 128),
    status: [error.status_code, error.http_status_code, error.code, error.status]
      .map(Number)
      .find((code) => code >= 400 && code <= 599),
    retryAfterMs: durationMs(details.map((detail) => detail.retryDelay).find(isText)),
    requestId: isText(outer.request_id) ? outer.request_id : undefined,
    overflow: overflowOf(error.n_ctx, error.n_prompt_tokens),
  };
}

/** Servers built on FastAPI list each invalid field. Its `input` is the caller's text, and is left out. */
function wordsOf(message: unknown): string | undefined {
  if (typeof message === "string") return message;
  const listed = isRecord(message) ? (message.detail ?? message) : message;
  const lines = [listed]
    .flat()
    .slice(0, maxInvalidFields)
    .map((item) => {
      if (!isRecord(item)) return item;
      const said = [item.msg, item.message].find(isText);
      return said && Array.isArray(item.loc) ? `${item.loc.join(".")}: ${said}` : said;
    });
  return lines.filter(isText).join("; ");
}

function parseIfJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

function isText(value: unknown): value is string {
  return typeof value === "string" && value !== "";
}

function clip(message: string): string {
  return message.trim().slice(0, maxMessageLength);
}
