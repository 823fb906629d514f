import type { Completion, Message, Part, ToolCall } from "../../chat.js";
import { completion } from "../../completion.js";
import { refuseUnread } from "../texts/walk.js";
import { rewriteJsonText } from "./json-text.js";
import { scanMark, withoutTokenLists } from "./scan-marks.js";
import { type ScanRule, scanText, scanThrough, type TextSink } from "./scanner.js";

/** A streamed reply is scanned twice: as its events pass, and then as the result, which every call has. */
export type ScanPass = "events" | "result";

export interface ReplyScan {
  /** "data" is each string in a tool call's arguments, in a structured `object`, or in a remainder such as a citation. */
  rules(channel: "text" | "reasoning" | "data", pass: ScanPass): readonly ScanRule[];
  /** Sees each whole call, after the rules. It throws to block the reply. */
  checkToolCall?(call: ToolCall, pass: ScanPass): void;
  /** The rules hide text, so a changed reply loses its `providerData`, which may repeat it. */
  readonly hides?: boolean;
}

export function scanResult(result: Completion, scan: ReplyScan): Completion {
  if (scan.hides) refuseUnread("a check of the reply", result);
  const texts = new Map<number, string>();
  let gathered = "";
  const gather: TextSink<number> = {
    text(piece) {
      gathered += piece;
    },
    mark(index) {
      texts.set(index, gathered);
      gathered = "";
    },
    end() {},
  };
  function scanParts(channel: "text" | "reasoning", indexes: readonly number[]): void {
    const rules = indexes.length > 0 ? scan.rules(channel, "result") : [];
    if (rules.length === 0) return;
    const sink = scanThrough(rules, gather, { isWhole: true });
    for (const index of indexes) {
      sink.text(textAt(result.parts[index]));
      sink.mark(index);
    }
    sink.end();
  }

  // Events do not show where parts meet, so all text is scanned as one, and so is each run of reasoning.
  const textIndexes: number[] = [];
  let run: number[] = [];
  result.parts.forEach((part, index) => {
    if (part.type === "reasoning") run.push(index);
    if (part.type === "text") textIndexes.push(index);
    if (part.type !== "tool-call" && !(part.type === "text" && part.text !== "")) return;
    scanParts("reasoning", run);
    run = [];
  });
  scanParts("reasoning", run);
  scanParts("text", textIndexes);

  function scanPart(part: Part, index: number): Part {
    if (part.type === "tool-call") return scanToolCall(part, scan, "result");
    const text = texts.get(index);
    return "text" in part && text !== undefined && text !== part.text ? { ...part, text } : part;
  }

  const parts = result.parts.map((part, index) => scanMark(scanPart(part, index), scan, "result"));
  const choices = result.choices?.map((choice) => scanResult(choice, scan));
  const object = "object" in result ? scanObject(result.object, scan) : undefined;
  const marked = scanMark(result, scan, "result");
  const isSame = isSameList(parts, result.parts) && isSameList(choices ?? [], result.choices ?? []);
  if (isSame && !object && marked === result) return result;
  const changes = { ...object, ...(choices && { choices }) };
  if (!scan.hides) return completion(parts, { ...marked, ...changes });
  const { providerData: _, ...withoutData } = withoutTokenLists(marked);
  return completion(parts.map(withoutTokenLists), { ...withoutData, ...changes });
}

function isSameList<Item>(items: readonly Item[], others: readonly Item[]): boolean {
  return items.every((item, index) => item === others[index]);
}

function textAt(part: Part | undefined): string {
  return part && "text" in part ? part.text : "";
}

function scanObject(value: unknown, scan: ReplyScan): { object: unknown } | undefined {
  const json = JSON.stringify(value) ?? "null";
  const scanned = scanJson(json, scan.rules("data", "result"));
  return scanned === json ? undefined : { object: JSON.parse(scanned) };
}

function scanJson(json: string, rules: readonly ScanRule[]): string {
  return rules.length === 0 ? json : rewriteJsonText(json, (text) => scanText(rules, text));
}

/** Only events carry a tool's result to the caller. */
export function scanToolResult(content: Message["content"], scan: ReplyScan): Message["content"] {
  const rules = scan.rules("data", "events");
  if (rules.length === 0) return content;
  if (typeof content === "string") return scanText(rules, content);
  return content.map((part) => (part.type === "text" ? { ...part, text: scanText(rules, part.text) } : part));
}

export function scanToolCall(call: ToolCall, scan: ReplyScan, pass: ScanPass): ToolCall {
  const json = scanJson(call.arguments, scan.rules("data", pass));
  const scanned = json === call.arguments ? call : { ...call, arguments: json };
  scan.checkToolCall?.(scanned, pass);
  return scanned;
}
