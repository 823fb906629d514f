import { estimateTokens, type Usage } from "@llayer/core";
import { isRecord } from "@llayer/core/kit";
import type { FaultDetails } from "./faults.js";

/** A request as the simulator received it. */
export interface SimulatorRequest {
  /** Counts from 0, in order of arrival. */
  readonly index: number;
  readonly api: "openai" | "anthropic" | "embeddings";
  readonly path: string;
  readonly headers: Readonly<Record<string, string | string[] | undefined>>;
  readonly body: Readonly<Record<string, unknown>>;
  readonly model: string;
  readonly stream: boolean;
  /** The text of the last user message, or of the tool results after it. */
  readonly prompt: string;
}

/** A request and what became of it. It is updated while the request is open. */
export interface ServedRequest extends SimulatorRequest {
  readonly fault?: FaultDetails;
  /** Absent until headers are sent. */
  readonly status?: number;
  /** What was generated before the end, whether or not the client was told. */
  readonly usage: Usage;
  /** "completed": the HTTP response ended, be it an error. "dropped": a fault or `close` broke the connection. */
  readonly outcome: "open" | "completed" | "client-left" | "dropped";
}

export type Entry = { -readonly [Name in keyof ServedRequest]: ServedRequest[Name] };

/** A request that a provider would turn down. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

export const recordOf = (value: unknown): Record<string, unknown> => (isRecord(value) ? value : {});
export const recordsOf = (value: unknown): Record<string, unknown>[] =>
  Array.isArray(value) ? value.map(recordOf) : [];

function textOf(content: unknown): string {
  if (typeof content === "string") return content;
  const texts = recordsOf(content).map((part) => part.text ?? part.content);
  return texts.flatMap((text) => (text === undefined ? [] : [textOf(text)])).join("\n");
}

export function promptOf(body: SimulatorRequest["body"]): string {
  const said = recordsOf(body.messages).filter(({ role }) => role === "user" || role === "tool");
  return textOf(said.at(-1)?.content);
}

export function endsInToolResult(body: SimulatorRequest["body"]): boolean {
  const last = recordsOf(body.messages).at(-1);
  return last?.role === "tool" || recordsOf(last?.content).some((part) => part.type === "tool_result");
}

export function inputTokensOf(body: SimulatorRequest["body"]): number {
  const contents = [...(body.system ? [body.system] : []), ...recordsOf(body.messages).map(({ content }) => content)];
  const messages = contents.map((content) => ({ role: "user" as const, content: textOf(content) }));
  return estimateTokens({ messages }) + (body.tools ? estimateTokens(JSON.stringify(body.tools)) : 0);
}
