import type { ErrorBody } from "./error-body.js";
import type { ErrorKind } from "./kinds.js";

/** Codes that mean one thing whatever status they come with. */
const decisiveCodes: readonly [RegExp, ErrorKind][] = [
  [/^(insufficient_quota|credit_balance_exhausted|billing_\w+|organization_on_hold)$/, "quota"],
  [/(spend|usage)_limit_(exceeded|reached)$|^ServiceQuotaExceededException$|PerDay|Daily/, "quota"],
  [/^(context_length_exceeded|too_many_prompt_tokens|exceed_context_size_error)$/, "context-length"],
  [/^(invalid_api_key|API_KEY_INVALID|API_KEY_EXPIRED)$/, "auth"],
  [/^(model_not_found|DeploymentNotFound)$/, "not-found"],
  [
    /^(content_filter|moderation_blocked|ResponsibleAIPolicyViolation)$|(^|_)policy_violation$|^(bio|cyber)_policy$/,
    "content-filter",
  ],
  [/^(tool_use_failed|json_validate_failed)$/, "invalid-output"],
];

/** For errors inside a stream, which have no status. */
const codeFamilies: readonly [RegExp, ErrorKind][] = [
  [/rate_?limit|throttl|slow_down|too_?many_?requests|resource_exhausted/i, "rate-limit"],
  [/timeout|deadline_exceeded/i, "timeout"],
  [/overload|server_?error|internal|unavailable|^api_error$/i, "server"],
  [/authenticat|unauthori[sz]ed|forbidden|permission|access_?denied/i, "auth"],
  // A missing attachment is missing for every target.
  [/(image|file)_not_found/i, "bad-request"],
  [/not_?found/i, "not-found"],
  [/invalid|validation|too_large|failed_precondition/i, "bad-request"],
  [/unsupported|too_(small|long|many)|bad_?request|^(empty_)?image_(file|parse)|^failed_to_download/i, "bad-request"],
];

const overflow = new RegExp(
  [
    "exceeds? (the )?(available )?context (window|limit|size)",
    "max(imum)? (context|prompt) length",
    "(prompt|input) (is )?too long",
    "exceeds the maximum number of tokens",
    "input tokens exceed",
    "reduce the length of the messages",
    "too large for model with",
    "longer than the model's context length",
  ].join("|"),
  "i",
);

/** Causes that providers report as a plain 400. */
const disguisedCauses: readonly [RegExp, ErrorKind][] = [
  [/^(incorrect|invalid) api key|^api key (not valid|expired)/i, "auth"],
  [/^your credit balance is too low|^you have reached your specified [\w ]{0,24}usage limits/i, "quota"],
  [/^the provided model identifier is invalid/i, "not-found"],
  [overflow, "context-length"],
];

/** Refusals that look like a rate limit, but that no wait will lift. */
const lastingRefusals: readonly [RegExp, ErrorKind][] = [
  [/prepayment credits are depleted/i, "quota"],
  [/^request too large for/i, "context-length"],
];

export function failureKind(status: number | undefined, body: ErrorBody, asksToWait: boolean): ErrorKind {
  const decided = firstMatch(decisiveCodes, body.codes);
  if (decided) return decided;
  const kind = status === undefined ? firstMatch(codeFamilies, body.codes) : statusKind(status, asksToWait);
  if (kind === "rate-limit" || status === 413) {
    const lasting = firstMatch(lastingRefusals, [body.message]);
    if (lasting) return lasting;
  }
  if (kind !== undefined && kind !== "bad-request") return kind;
  if (body.codes.includes("string_above_max_length")) return "bad-request";
  return firstMatch(disguisedCauses, [body.message]) ?? kind ?? "server";
}

function statusKind(status: number, asksToWait: boolean): ErrorKind {
  if (status === 429) return "rate-limit";
  if (status === 402) return asksToWait ? "rate-limit" : "quota";
  if (status === 401 || status === 403 || status === 407) return "auth";
  if (status === 408 || status === 504) return "timeout";
  if (status === 409 || status === 424 || status >= 500) return "server";
  // A redirect or a wrong method means that the API is not at this address.
  return status === 404 || status === 405 || status === 410 || status < 400 ? "not-found" : "bad-request";
}

function firstMatch(table: readonly [RegExp, ErrorKind][], texts: readonly string[]): ErrorKind | undefined {
  return table.find(([pattern]) => texts.some((text) => pattern.test(text)))?.[1];
}
