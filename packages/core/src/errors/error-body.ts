import { isRecord } from "../kit/json.js";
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
}

// What went wrong is said early. The rest may be an echo of a long prompt.
const maxMessageLength = 2_000;

export function readErrorBody(body: unknown): ErrorBody {
  const parsed = typeof body === "string" ? parseIfJson(body) : body;
  const outer = Array.isArray(parsed) ? parsed[0] : parsed;
  if (!isRecord(outer)) return { message: typeof outer === "string" ? clip(outer) : "", codes: [] };

  const error = isRecord(outer.error) ? outer.error : outer;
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
    message: clip([error.message, error.Message, error.error, error.detail].find(isText) ?? ""),
    codes: codes.filter(isText).filter((code) => code !== "error" && code.length <= 128),
    status: [error.status_code, error.code, error.status].map(Number).find((code) => code >= 400 && code <= 599),
    retryAfterMs: durationMs(details.map((detail) => detail.retryDelay).find(isText)),
    requestId: isText(outer.request_id) ? outer.request_id : undefined,
  };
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
