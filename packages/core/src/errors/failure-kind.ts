import type { ErrorBody } from "./error-body.js";
import type { ErrorKind } from "./kinds.js";
import { codeFamilies, type Wording, wordings } from "./wordings.js";

const briefWaitMs = 60_000;

/** The row of `wordings` that names the cause, or else the kind that the status suggests. */
export function causeOf(status: number | undefined, body: ErrorBody, waitMs: number | undefined): Wording {
  const suggested = suggestedKind(status, body, waitMs !== undefined);
  const isBrief = waitMs !== undefined && waitMs <= briefWaitMs;
  const holds = (row: Wording): boolean =>
    (row.over?.includes(suggested) ?? true) && !(row.unlessBrief && isBrief) && matches(row, body);
  return wordings.find(holds) ?? { kind: suggested };
}

function suggestedKind(status: number | undefined, body: ErrorBody, asksToWait: boolean): ErrorKind {
  const family = (of: ErrorBody): ErrorKind | undefined => codeFamilies.find((row) => matches(row, of))?.kind;
  const own = status === undefined ? family(body) : statusKind(status, asksToWait);
  const { upstream } = body;
  // A gateway's 400 or 502 says only that the provider behind it refused.
  if (!upstream || (own && own !== "bad-request" && own !== "server")) return own ?? "server";
  return (
    (upstream.status === undefined ? family(upstream) : statusKind(upstream.status, asksToWait)) ?? own ?? "server"
  );
}

function statusKind(status: number, asksToWait: boolean): ErrorKind {
  if (status === 429) return "rate-limit";
  if (status === 402) return asksToWait ? "rate-limit" : "quota";
  if (status === 401 || status === 403 || status === 407) return "auth";
  if (status === 408 || status === 504) return "timeout";
  // 498 is Groq's full flex tier, and 499 a call that Gemini cancelled: our own abort reads no reply.
  if (status === 409 || status === 424 || status >= 498) return "server";
  // A redirect or a wrong method means that the API is not at this address.
  return status === 404 || status === 405 || status === 410 || status < 400 ? "not-found" : "bad-request";
}

function matches({ code, says }: Wording, { codes, message }: ErrorBody): boolean {
  return (!code || codes.some((each) => code.test(each))) && (!says || says.test(message));
}
