import type { ChatRequest } from "../chat.js";
import { isRecord } from "./json.js";

/** Whether a call may be billed for reasoning that it does not show in full. "deep" was asked to think at length. */
type ReasoningHabit = "never" | "unknown" | "usual" | "deep";

// Each may follow a host's path or region, as in "openai/gpt-5" or "us.anthropic.claude-opus-5".
const reasonsUnasked = [
  /o\d(-|$)/,
  /gpt-5(?!\.[1-4]\b)(?!.*-chat)|gpt-([6-9]|[12]\d)\b|gpt-5\.\d-(pro|codex)/,
  /claude-[a-z]+-([5-9]|\d\d)\b/,
  /gemini-(?!1\.|2\.0)(?!.*-lite)/,
  /grok-([4-9]|3-mini)(?!.*non-reasoning)/,
].map(({ source }) => new RegExp(`(^|[/.:])(${source})`));
const cannotReason = /(^|[/.:])((chat)?gpt-[34]|gemini-(1\.|2\.0))/;
const reasonsIfAsked = /(^|[/.:])claude-/;
const reasoningSetting = /^(reasoning|thinking)/i;
const deepEfforts = new Set<unknown>(["high", "xhigh", "max"]);
const longestName = 256;

export function reasoningHabit({ model = "", reasoning, providerOptions }: ChatRequest): ReasoningHabit {
  const name = String(model).slice(0, longestName).toLowerCase();
  if (cannotReason.test(name)) return "never";
  if (reasoning?.maxTokens || deepEfforts.has(reasoning?.effort)) return "deep";
  if (reasoning?.effort === "none") return "unknown"; // some models cannot turn it off
  if (reasoning?.effort || setsReasoning(providerOptions, 3)) return "usual";
  if (reasonsUnasked.some((pattern) => pattern.test(name))) return "usual";
  return reasonsIfAsked.test(name) ? "never" : "unknown";
}

function setsReasoning(settings: unknown, depth: number): boolean {
  if (!isRecord(settings) || depth === 0) return false;
  return Object.entries(settings).some(
    ([name, value]) => reasoningSetting.test(name) || setsReasoning(value, depth - 1),
  );
}
