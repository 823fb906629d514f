import { describe, expect, it } from "vitest";
import { readFailure } from "../kit/index.js";
import { readErrorBody } from "./error-body.js";
import { causeOf } from "./failure-kind.js";
import { wordings } from "./wordings.js";

const said = (message, fields = {}) => ({ error: { message, ...fields } });
const flat = (message, fields = {}) => ({ object: "error", message, ...fields });
const routed = (code, raw, more = {}) => said("Provider returned error", { code, metadata: { raw, ...more } });
const tooLong = (limit, inputTokens) => ({
  kind: "context-length",
  retryable: false,
  ...(limit && { overflow: { limit, ...(inputTokens && { inputTokens }) } }),
});
const wait = (retryAfterMs) => ({ kind: "rate-limit", retryable: true, retryAfterMs });
const [gone, spent, refused] = ["not-found", "quota", "bad-request"].map((kind) => ({ kind, retryable: false }));
const unparsed = { kind: "invalid-output", retryable: true, code: "malformed-tool-call" };

// Wordings from hosts' documentation and from public bug reports, cut short, with made-up names and numbers.
// biome-ignore format: one report to a line
const reports = [
  ["vLLM", 400, said("You passed 5000 input tokens and requested 16 output tokens. However, the model's context length is only 4096 tokens"), tooLong(4096, 5000)],
  ["vLLM", 400, said("The decoder prompt (length 9001) is longer than the maximum model length of 8192."), tooLong(8192, 9001)],
  ["vLLM", 400, flat("This model's maximum context length is 16384 tokens. However, you requested 30000 tokens (20000 in the messages, 10000 in the completion)."), tooLong(16384, 20000)],
  ["vLLM", 400, said("This model's maximum context length is 4096 tokens. However, you requested 96 output tokens and your prompt contains at least 4001 input tokens"), tooLong(4096)],
  ["vLLM", 400, said("'max_tokens' or 'max_completion_tokens' is too large: 8192. This model's maximum context length is 8192 tokens and your request has 1210 input tokens"), tooLong(8192, 1210)],
  ["vLLM", 400, said("max_tokens=9000 cannot be greater than max_model_len=8192. Please request fewer output tokens."), tooLong(8192)],
  ["vLLM", 400, said("Input prompt (15681 tokens) is too long and exceeds limit of 2560"), tooLong(2560, 15681)],
  ["vLLM", 404, said("The model `m` does not exist."), gone],
  ["vLLM", 400, said("The provided JSON schema contains features not supported by xgrammar."), refused],
  ["llama.cpp", 400, said("the request exceeds the available context size, try increasing it", { type: "exceed_context_size_error", n_prompt_tokens: 9000, n_ctx: 2048 }), tooLong(2048, 9000)],
  ["llama.cpp", 400, said("input (9000 tokens) is larger than the max context size (2048 tokens). skipping"), tooLong(2048, 9000)],
  ["llama.cpp", 500, said("input (596 tokens) is too large to process. increase the physical batch size", { type: "server_error" }), tooLong()],
  ["llama.cpp", 500, said("image input is not supported - hint: if this is unexpected, you may need to provide the mmproj", { type: "server_error" }), refused],
  ["llama.cpp", 500, said("Jinja Exception: System message must be at the beginning."), refused],
  ["llama.cpp", 400, said("JSON schema conversion failed:\nUnrecognized schema: false"), refused],
  ["llama.cpp", 500, said("Failed to parse input at pos 17: <tool_call>{"), unparsed],
  ["Ollama", 400, { error: "prompt too long; exceeded max context length by 40 tokens" }, tooLong()],
  ["Ollama", 400, said("the prompt is longer than the context length currently available to the model; shorten the prompt"), tooLong()],
  ["Ollama", 400, { error: 'model "qwen3" not found, try pulling it first' }, gone],
  ["Ollama", 500, { error: "invalid JSON schema in format" }, refused],
  ["Ollama", 500, said("error parsing tool call: raw='{\"a\":', err=unexpected end of JSON input"), { ...unparsed, message: "error parsing tool call" }],
  ["LM Studio", 400, { error: "Trying to keep the first 5210 tokens when context the overflows. However, the model is loaded with context length of only 4096 tokens" }, tooLong(4096, 5210)],
  ["LM Studio", 400, { error: "The number of tokens to keep from the initial prompt is greater than the context length (n_keep: 8312>= n_ctx: 4096)." }, tooLong(4096, 8312)],
  ["LM Studio", 400, said("No models loaded. Please load a model in the developer page or use the 'lms load' command."), gone],
  ["SGLang", 400, flat("Input length (69970 tokens) exceeds the maximum allowed length (53050 tokens). Use a shorter input"), tooLong(53050, 69970)],
  ["SGLang", 400, flat("Requested token count exceeds the model's maximum context length of 8192 tokens. You requested a total of 9100 tokens: 9000 tokens from the input messages"), tooLong(8192, 9000)],
  ["SGLang", undefined, said("The input (8391 tokens) is longer than the model's context length (8192 tokens).", { code: 400 }), tooLong(8192, 8391)],
  ["SGLang", 400, flat("Failed to compile json grammar: maxLength must be an integer"), refused],
  ["TGI", 422, { error: "Input validation error: `inputs` must have less than 4096 tokens. Given: 5000" }, tooLong(4096)],
  ["OpenRouter", 400, said("This endpoint's maximum context length is 131072 tokens. However, you requested about 132463 tokens (1463 of text input, 131000 in the output)."), tooLong(131072, 1463)],
  ["OpenRouter", 400, said("a/b is not a valid model ID", { code: 400 }), gone],
  ["OpenRouter", 404, said("No endpoints found for a/b.", { code: 404 }), gone],
  ["OpenRouter", 402, said("This request requires more credits, or fewer max_tokens.", { code: 402 }), spent],
  ["OpenRouter", 429, said("Rate limit exceeded: free-models-per-day. Add 10 credits", { code: 429 }), spent],
  ["OpenRouter", 429, said("Rate limit exceeded: free-models-per-min", { code: 429 }), { kind: "rate-limit" }],
  ["OpenRouter", undefined, routed(429, "a/b is temporarily rate-limited upstream.", { retry_after_seconds: 3.719 }), wait(3_719)],
  ["OpenRouter", 400, routed(400, JSON.stringify(said("prompt is too long: 213462 tokens > 200000 maximum"))), { ...tooLong(200000, 213462), message: "prompt is too long: 213462 tokens > 200000 maximum" }],
  ["Groq", 400, said("The model `m` has been decommissioned and is no longer supported.", { code: "model_decommissioned" }), gone],
  ["Groq", 400, said("Please reduce the length of the messages or completion."), tooLong()],
  ["Groq", 413, said("Request too large for model `m` on tokens per minute (TPM): Limit 6000, Requested 9000"), tooLong()],
  ["Groq", 429, said("Rate limit reached for model `m` on tokens per minute (TPM): Limit 6000. Please try again in 12.5s."), wait(12_500)],
  ["Groq", 429, said("Rate limit reached for model `m` on tokens per day (TPD): Limit 100000. Please try again in 6m 11.52s."), { ...spent, retryAfterMs: 371_520 }],
  ["Groq", 429, said("Rate limit reached for model `m` on tokens per day (TPD): Limit 100000. Please try again in 9s."), wait(9_000)],
  ["Groq", 498, said("Capacity exceeded"), { kind: "server", retryable: true }],
  ["Groq", 400, said("This model does not support response format `json_schema`."), refused],
  ["Groq", 400, said("Failed to generate JSON.", { code: "json_validate_failed" }), { kind: "invalid-output" }],
  ["Together", 400, said("Input validation error: `inputs` tokens + `max_new_tokens` must be <= 4097. Given: 5864 `inputs` tokens and 1024 `max_new_tokens`"), tooLong(4097, 5864)],
  ["Together", 400, said("Unable to access non-serverless model a/b.", { code: "model_not_available" }), gone],
  ["Fireworks", 400, said("The prompt is too long: 42774, model maximum context length: 40959"), tooLong(40959, 42774)],
  ["Fireworks", 404, said("Model not found, inaccessible, and/or not deployed", { code: "NOT_FOUND" }), gone],
  ["Fireworks", 412, said("Account a is suspended, possibly due to reaching the monthly spending limit or failure to pay past invoices."), spent],
  ["Mistral", 400, flat("Prompt contains 40000 tokens, too large for model with 32768 maximum context length"), tooLong(32768, 40000)],
  ["Mistral", 400, flat("Invalid model: m", { type: "invalid_model", code: "1500" }), gone],
  ["Mistral", 429, flat("Service tier capacity exceeded for this model.", { type: "invalid_request_error" }), { kind: "rate-limit" }],
  ["Mistral", 422, flat({ detail: [{ loc: ["body", "seed"], msg: "Extra inputs are not permitted", input: "secret" }] }), { ...refused, message: "body.seed: Extra inputs are not permitted" }],
  ["Mistral", 422, { detail: [{ loc: ["body", "a"], msg: "Field required" }, { loc: ["body", "b", 0], msg: "Field required" }] }, { ...refused, message: "body.a: Field required; body.b.0: Field required" }],
  ["xAI", 400, { code: "invalid-argument", error: "This model's maximum prompt length is 131072 but the request contains 537812 tokens" }, tooLong(131072, 537812)],
  ["xAI", 400, { code: "invalid-argument", error: "Model not found: grok-0" }, gone],
  ["xAI", 429, { error: "Your team t has either used all available credits or reached its monthly spending limit." }, spent],
  ["xAI", 403, { code: "permission-denied", error: "Your team t has either used all available credits or reached its monthly spending limit." }, spent],
  ["xAI", 400, { error: "Incorrect API key provided: xa***en." }, { kind: "auth" }],
  ["DeepSeek", 400, said("Model Not Exist"), gone],
  ["DeepSeek", 400, said("The supported API model names are a or b, but you passed c."), gone],
  ["DeepSeek", 402, said("Insufficient Balance"), spent],
  ["DeepSeek", 400, said("This response_format type is unavailable now"), refused],
  ["Qwen", 400, said("Range of input length should be [1, 30720]", { code: "InvalidParameter" }), tooLong(30720)],
  ["Qwen", 400, said("Access denied, please make sure your account is in good standing.", { code: "Arrearage" }), spent],
  ["Qwen", 403, { code: "AllocationQuota.FreeTierOnly", message: "The free tier of the model has been exhausted." }, spent],
  ["Qwen", 429, said("Allocated quota exceeded, please increase your quota limit.", { code: "insufficient_quota" }), { kind: "rate-limit" }],
  ["Qwen", 400, { code: "DataInspectionFailed" }, { kind: "content-filter" }],
  ["GLM", 400, said("Prompt exceeds max length", { code: "1261" }), tooLong()],
  ["GLM", 400, said("tokens in request more than max tokens allowed", { code: "1210" }), tooLong()],
  ["GLM", 400, said("[1211][Unknown Model, please check the model code.][1]", { code: "1211" }), gone],
  ["GLM", 429, said("Insufficient balance or no resource package. Please recharge.", { code: "1113" }), spent],
  ["GLM", 429, said("Usage limit reached for 5 hour.", { code: "1308" }), spent],
  ["GLM", 400, said("System detected potentially unsafe or sensitive content in input or generation.", { code: "1301" }), { kind: "content-filter" }],
  ["Kimi", 400, said("Invalid request: Your request exceeded model token limit: 262144 (requested: 265424)"), tooLong(262144)],
  ["Kimi", 400, said("Input token length too long"), tooLong()],
  ["Kimi", 404, said("Not found the model m or Permission denied", { type: "resource_not_found_error" }), gone],
  ["Kimi", 429, said("Your account a is suspended, please check your plan and billing details", { type: "exceeded_current_quota_error" }), spent],
  ["Kimi", 429, said("Your account a request reached organization max RPM: 3, please try again after 20 seconds"), wait(20_000)],
  ["Kimi", 400, said("tools.function.parameters is not a valid moonshot flavored json schema"), refused],
  ["Kimi", 400, said("The request was rejected because it was considered high risk", { type: "content_filter" }), { kind: "content-filter" }],
  ["MiniMax", 400, said("invalid params, context window exceeds limit"), tooLong()],
  ["a local server", 400, said("prompt (20000 tokens) + max tokens (4000) exceeds the context (16000)"), tooLong(16000, 20000)],
  ["a local server", 400, said("Prompt has 32769 tokens, but the configured context size is 32768 tokens"), tooLong(32768)],
  ["a local server", 400, said("Requested token count (35000 tokens) exceeds the maximum allowed length (32768 tokens)"), tooLong(32768, 35000)],
  ["Bedrock", 429, { message: "Too many tokens per day, please wait before trying again." }, spent],
  ["Bedrock", 429, { message: "Too many tokens, please wait before trying again." }, { kind: "rate-limit" }],
  ["Gemini", 499, said("The operation was cancelled.", { status: "CANCELLED" }), { kind: "server", retryable: true }],
  ["Gemini", 400, said("The input token count (1196265) exceeds the maximum number of tokens allowed (1048575)"), tooLong(1048575, 1196265)],
  ["Anthropic", 400, said("No.", { details: { error_code: "cmek_key_disabled" } }), { kind: "auth" }],
  ["Anthropic", 400, said("No.", { details: { error_code: "claude_code_key_creator_not_member" } }), { kind: "auth" }],
  ["Anthropic", 400, said("No.", { details: { error_code: "cmek_key_unreachable" } }), { kind: "server" }],
  ["Anthropic", 429, said("No.", { details: { error_code: "enforced_spend_limit_reached" } }), spent],
  ["OpenAI", 429, said("No.", { code: "insufficient_quota" }), spent],
  ["OpenAI", 400, said("No.", { code: "string_above_max_length" }), refused],
  ["OpenAI", undefined, said("Rate limit reached. Please try again in 820ms.", { code: "rate_limit_exceeded" }), wait(820)],
];

it.each(reports)("%s: %s %j", (_host, status, body, expected) => {
  const read = readFailure({ status, body: JSON.stringify(body) });
  expect(read).toMatchObject(expected);
  expect(read.overflow).toEqual(expected.overflow);
});

it("has a report for each row of the table", () => {
  const used = reports.map(([, status, body]) => causeOf(status, readErrorBody(body), undefined));
  expect(wordings.filter((row) => !used.includes(row))).toEqual([]);
});

it.each([
  [400, "max_tokens is too large: 100000. This model supports at most 16384 completion tokens", "bad-request"],
  [400, "Range of max_tokens should be [1, 8192]", "bad-request"],
  [400, "Invalid model parameter: top_k", "bad-request"],
  [400, "The tool name in the request exceeds the maximum length of 64", "bad-request"],
  [400, "Invalid value 'I have insufficient balance and an invalid api key'. Try again in 9s", "bad-request"],
  [400, "The model parameter is deprecated", "bad-request"],
  [500, "context deadline exceeded", "server"],
  [500, "The billing service is unavailable", "server"],
  [503, "Loading model", "server"],
])("finds no other cause in %i %s", (status, message, kind) => {
  expect(readFailure({ status, body: said(message) })).toMatchObject({ kind, retryAfterMs: undefined });
});

describe("behind a gateway", () => {
  it.each([
    [400, said("Overloaded", { type: "overloaded_error" }), "server"],
    [400, [said("Slow down", { code: 429 })], "rate-limit"],
    [502, said("Bad schema", { type: "invalid_request_error" }), "bad-request"],
    [429, said("Capacity exceeded", { type: "invalid_request_error" }), "rate-limit"],
    [502, "upstream connect error", "server"],
  ])("reads %i around %j as %s", (status, inner, kind) => {
    for (const raw of [inner, JSON.stringify(inner)]) {
      expect(readFailure({ status, body: routed(status, raw) }).kind).toBe(kind);
    }
  });
});

it.each([
  ["Please retry in 34.07s.", 34_070],
  ["Please retry after 6 seconds.", 6_000],
  ["Try again in 1h2m3s", 3_723_000],
  ["Try again in 1 minute and 30 seconds.", 90_000],
  ["Please wait 250 milliseconds.", 250],
  ["Try again in 5 months.", undefined],
])("reads the wait in: %s", (message, expected) => {
  expect(readFailure({ status: 429, body: said(message) }).retryAfterMs).toBe(expected);
});
