import type { ErrorKind } from "./kinds.js";

/** One way in which hosts name a cause. Every condition that a row gives must hold. */
export interface Wording {
  readonly kind: ErrorKind;
  /** Matches one of the error's codes or types. */
  readonly code?: RegExp;
  /** Matches its message. */
  readonly says?: RegExp;
  /** What the status, or the family of the code, suggests. */
  readonly over?: readonly ErrorKind[];
  /** The row holds only if no wait of a minute or less is named. */
  readonly unlessBrief?: boolean;
}

// A 400 or a 500 may quote the prompt, so what counts against the provider or the key must open such a message.
const mayQuote: readonly ErrorKind[] = ["bad-request", "server"];
const aboutAccount: readonly ErrorKind[] = ["rate-limit", "auth"];

const window = "(context[ _](window|length|size|limit)|model[ _]len|max_seq_len|n_ctx|(model|input) token limit)";
const input = String.raw`\b(prompt|inputs?|messages?|conversation|request)\b`;
const model = String.raw`\bmodel(:? +(id |name )?\S+)?`;

function anyOf(...patterns: readonly string[]): RegExp {
  return new RegExp(patterns.join("|"), "i");
}

/** The first row that matches decides. `wordings.test.ts` has what each host was reported to send. */
export const wordings: readonly Wording[] = [
  // Qwen gives its limit on tokens a minute the code of a spent account.
  { kind: "rate-limit", says: /^allocated quota exceeded/i, over: ["rate-limit"] },

  { kind: "quota", code: /^(insufficient_(quota|balance|credits?)|credit_(balance_)?exhausted|billing_\w+)$/ },
  {
    kind: "quota",
    code: /^(organization_on_hold|exceeded_current_quota_error|Arrearage|payment_required)$|FreeTierOnly$/,
  },
  { kind: "quota", code: /(spend|usage)_limit_(exceeded|reached)$|^ServiceQuotaExceededException$|PerDay|Daily/ },
  {
    kind: "context-length",
    code: /context_(length|window)_exceeded$|^(too_many_prompt_tokens|exceed_context_size_error)$/,
  },
  { kind: "server", code: /^(cmek_(key_unreachable|context_unavailable)|compaction_unavailable)$/ },
  { kind: "auth", code: /^(invalid_?api_?key|API_KEY_(INVALID|EXPIRED))$|^(cmek|claude_code|organization_type)_/i },
  {
    kind: "not-found",
    code: /^(model_?(not_?found|not_available|decommissioned)|invalid_?model|DeploymentNotFound)$/i,
  },
  { kind: "content-filter", code: /^(content_filter|moderation_blocked|ResponsibleAIPolicyViolation)$/ },
  { kind: "content-filter", code: /(^|_)policy_violation$|^(bio|cyber)_policy$|^data_?inspection_?failed$/i },
  { kind: "invalid-output", code: /^(tool_use_failed|json_validate_failed)$/ },
  { kind: "bad-request", code: /^string_above_max_length$/ },

  // What looks like a rate limit or a bad key, but only money or another day will lift.
  {
    kind: "quota",
    over: aboutAccount,
    says: anyOf(
      "insufficient (account )?(balance|credits?|funds)|in arrears|balance (is )?(too low|exhausted|insufficient)",
      "(used all available|out of|have any) credits|credits are depleted|spending[ -]limit|(credit|key) limit exceeded",
      "free (tier of the model has been exhausted|allocated quota exceeded)|余额不足|欠费",
    ),
  },
  {
    kind: "quota",
    over: ["rate-limit"],
    unlessBrief: true,
    says: /\bper[ -](day|week|month)\b|\b[TR]PD\b|\b(daily|weekly|monthly)\b[\w /]{0,24}\b(limit|quota)|usage limit reached/i,
  },
  { kind: "context-length", says: /^request too large for/i, over: ["rate-limit", "bad-request"] },

  {
    kind: "quota",
    over: mayQuote,
    says: anyOf(
      String.raw`^your credit balance is too low|^you have reached your specified [\w ]{0,24}usage limits`,
      String.raw`^(\[\d+\]\[|your account has )?insufficient (balance|credits?)|^(账户)?余额不足|^account \S+ is suspended`,
    ),
  },
  {
    kind: "auth",
    over: ["bad-request"],
    says: /^(incorrect|invalid) api[ -]key|^api key (not valid|expired)|^(this|your) organization has been disabled/i,
  },
  {
    kind: "invalid-output",
    over: mayQuote,
    says: /^error parsing tool call|^failed to parse (tool call arguments|input at pos)|^\S+ tool call parsing failed/i,
  },
  {
    kind: "context-length",
    over: mayQuote,
    says: anyOf(
      `(exceed|(longer|larger|greater|more) than|too (long|large) for)[^.]{0,48}${window}`,
      `${window}[^.]{0,24}(exceed|overflow|(is|of) only)|ContextWindowExceeded`,
      "max(imum)? (context|prompt) (length|size)|reduce the length of the (messages|input|prompt)",
    ),
  },
  {
    kind: "context-length",
    over: mayQuote,
    says: anyOf(
      String.raw`\b(prompt|input|conversation)( token length| \(\d+ tokens\))? (is )?too (long|large to process)`,
      `${input}[^.]{0,32}exceeds? (the )?max(imum)? (allowed )?(input |sequence )?length( \\(\\d+ tokens| of \\d+ tokens|\\W*$)`,
      String.raw`exceeds the maximum number of tokens|input tokens exceed|prompt token count of \d+ exceeds`,
      "range of input length should be|`inputs` (tokens \\+ `max_new_tokens` must be|must have less than)",
      String.raw`tokens(\)| \(\d+\)) exceeds the (context|max)|tokens?, but the configured context size`,
      "^(input )?token limit exceeded|^too many (input )?tokens(?!, please wait| per)|number of tokens in the prompt cannot",
      "tokens in request more than max|too large for model with|prompt 超长|(输入|上下文)长度超",
    ),
  },
  {
    kind: "not-found",
    over: mayQuote,
    says: anyOf(
      `${model} (is |was |has been )?(not found|(does )?not exist|decommissioned|retired|not loaded|no longer (available|supported))`,
      String.raw`^(the )?model (?!parameter)\S+ (is |has been )(deprecated|not supported(\W*$))`,
      String.raw`\b(unknown|invalid|no such) model\b(?![ _-](param|output|response|input))|is not a valid model`,
      "^the provided model identifier is invalid|^no models loaded|^the supported api model names are|模型不存在",
    ),
  },
  { kind: "content-filter", says: /^system detected potentially unsafe or sensitive content/i, over: ["bad-request"] },

  // Local servers answer 500 to a request that their model, template or grammar cannot take.
  {
    kind: "bad-request",
    over: ["server"],
    says: anyOf(
      String.raw`\b(image|audio|video|vision|multimodal|tool)s?( input| use| call(s|ing))? (is |are )?(not |un)supported`,
      "does not support (image|audio|video|vision|multimodal|tool|function|chat|embedding|thinking)",
      "jinja exception|roles must alternate|system message must be at the beginning|requires --jinja",
      "invalid json schema|schema conversion failed|failed to (compile|parse) (json )?grammar|not supported by xgrammar",
    ),
  },
];

/** For errors inside a stream, which have no status. */
export const codeFamilies: readonly Wording[] = [
  { kind: "rate-limit", code: /rate_?limit|throttl|slow_down|too_?many_?requests|resource_exhausted/i },
  { kind: "timeout", code: /timeout|deadline_exceeded/i },
  { kind: "server", code: /overload|server_?error|internal|unavailable|^api_error$/i },
  { kind: "auth", code: /authenticat|unauthori[sz]ed|forbidden|permission|access_?denied/i },
  // A missing attachment is missing for every target.
  { kind: "bad-request", code: /(image|file)_not_found/i },
  { kind: "not-found", code: /not_?found/i },
  { kind: "bad-request", code: /invalid|validation|too_large|failed_precondition/i },
  {
    kind: "bad-request",
    code: /unsupported|too_(small|long|many)|bad_?request|^(empty_)?image_(file|parse)|^failed_to_download/i,
  },
];
