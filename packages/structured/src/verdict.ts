import type { Completion, Message, ToolCall } from "@llayer/core";
import { isEnvelope } from "./envelope.js";
import { type FaultCode, reasonFor } from "./invalid-output.js";
import { readJson } from "./parse-json.js";
import type { SchemaIssue, SchemaReader } from "./schema.js";

export interface Rejection {
  readonly fault: FaultCode;
  readonly issues?: readonly SchemaIssue[];
  /** Asking again would meet the same end. */
  readonly isFinal?: boolean;
}

export type Verdict = Rejection | { readonly value: unknown; readonly repaired?: boolean };

const maxIssuesTold = 20;
const maxIssueLength = 400;

function answerCall(reply: Completion, toolName: string | undefined): ToolCall | undefined {
  return reply.toolCalls.find(({ name }) => name === toolName);
}

export async function judgeReply(
  reply: Completion,
  toolName: string | undefined,
  { validate }: SchemaReader,
  isWrapped: boolean,
): Promise<Verdict> {
  const { finishReason } = reply;
  if (finishReason === "length") return { fault: "truncated", isFinal: true };
  if (finishReason === "refusal" || finishReason === "content-filter") return { fault: "refusal", isFinal: true };
  if ("pending" in reply) return { fault: "pending", isFinal: true };
  const answer = answerCall(reply, toolName);
  if (!answer && reply.toolCalls.length > 0) return { fault: "tool-call", isFinal: true };
  const parsed = readJson(answer?.arguments ?? reply.text);
  if ("fault" in parsed) return { fault: parsed.fault, isFinal: parsed.fault.startsWith("too-") };
  const result = await validate(isWrapped && isEnvelope(parsed.value) ? parsed.value.value : parsed.value);
  if (result.issues) return { fault: "schema-mismatch", issues: result.issues };
  return { value: result.value, repaired: parsed.repaired };
}

/** The rejected turn and what was wrong with it. Providers refuse a history in which a tool call has no result. */
export function correction(
  reply: Completion,
  toolName: string | undefined,
  rejection: Rejection,
  isWrapped: boolean,
): Message[] {
  const { fault, issues = [] } = rejection;
  // The model knows only the schema that it was shown.
  const root = isWrapped ? ["value"] : [];
  const complaint = [
    fault === "truncated" ? "The reply ends before its JSON does." : reasonFor(fault),
    ...issues
      .slice(0, maxIssuesTold)
      .map(({ path, message }) => `- ${[...root, ...path].join(".") || "(root)"}: ${message}`.slice(0, maxIssueLength)),
    toolName ? `Call ${toolName} with the whole answer, corrected.` : "Send the whole answer again, as JSON only.",
  ].join("\n");
  const answer = answerCall(reply, toolName);
  if (!answer) {
    // Providers refuse a blank turn, and strict chat templates two turns of the user's in a row.
    const content = reply.text.trim() === "" ? "(No readable reply.)" : reply.parts;
    return [
      { role: "assistant", content },
      { role: "user", content: complaint },
    ];
  }
  const results = reply.toolCalls.map((toolCall): Message => {
    const content = toolCall === answer ? complaint : "Not run, because the answer in the same turn was rejected.";
    return { role: "tool", toolCallId: toolCall.id, content, isError: true };
  });
  return [{ role: "assistant", content: reply.parts }, ...results];
}

/** Where the issues are, for an error message. A key that the schema does not name is reply text, and shows as "*". */
export function placesOf({ issues }: Rejection, schemaText: string): string {
  if (!issues) return "";
  const shown = (key: string | number): string | number =>
    typeof key === "number" || schemaText.includes(`${JSON.stringify(key)}:`) ? key : "*";
  const places = issues.slice(0, maxIssuesTold).map(({ path }) => path.map(shown).join(".") || "(root)");
  return ` It fails at: ${[...new Set(places)].join(", ")}.`;
}
