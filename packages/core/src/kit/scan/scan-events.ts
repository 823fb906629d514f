import type { Call } from "../../call.js";
import type { StreamEvent } from "../../chat.js";
import { type PieceScan, scanJsonPieces } from "./json-pieces.js";
import { nativeEventScan } from "./scan-marks.js";
import { type ReplyScan, scanToolCall, scanToolResult } from "./scan-result.js";
import { scanThrough, type TextSink } from "./scanner.js";

type Listener = Required<Call>["onEvent"];

interface EventScan {
  readonly onEvent: Listener;
  /** Releases what is held, and then `last`. */
  finish(last: StreamEvent | undefined): void | Promise<void>;
  /** Nothing more goes out. */
  stop(): void;
  /** The text that has gone out since the last `reset` or `step`. */
  released(): string;
  isBlocked(): boolean;
  callerFailed(): boolean;
  throwIfBlocked(): void;
}

export function scanEvents(listener: Listener, scan: ReplyScan): EventScan {
  let outbox: StreamEvent[] = [];
  let sent = 0;
  let sending: Promise<void> | undefined;
  let released = "";
  let block: { error: unknown } | undefined;
  let callerFailure: { error: unknown } | undefined;
  let isOver = false;
  let isStopped = false;
  let text: TextSink<StreamEvent>;
  let reasoning: TextSink<StreamEvent> | undefined;
  let scanNative = nativeEventScan(scan);
  const openCalls = new Map<string, { name: string; pieces: PieceScan }>();

  // Every other event is a mark in the text, so that it keeps its place behind what is held.
  function begin(): void {
    const post = (event: StreamEvent): void => void outbox.push(event);
    text = scanThrough(scan.rules("text", "events"), {
      text: (piece) => post({ type: "text", text: piece }),
      mark: post,
      end() {},
    });
    reasoning = undefined;
    scanNative = nativeEventScan(scan);
    openCalls.clear();
  }

  function scanFragment(event: Extract<StreamEvent, { type: "tool-call-delta" }>): StreamEvent {
    const rules = openCalls.has(event.id) ? undefined : scan.rules("data", "events");
    if (rules?.length) openCalls.set(event.id, { name: event.name, pieces: scanJsonPieces(rules) });
    const released = openCalls.get(event.id)?.pieces.take(event.arguments) ?? event.arguments;
    return released === event.arguments ? event : { ...event, arguments: released };
  }

  function endReasoning(): void {
    reasoning?.end();
    reasoning = undefined;
  }

  function take(event: StreamEvent): void {
    switch (event.type) {
      case "text":
        if (event.text === "") break;
        endReasoning();
        text.text(event.text);
        break;
      case "reasoning":
        reasoning ??= scanThrough(scan.rules("reasoning", "events"), {
          text: (piece) => text.mark({ type: "reasoning", text: piece }),
          mark: text.mark,
          end() {},
        });
        reasoning.text(event.text);
        break;
      case "tool-call-delta":
        endReasoning();
        if (!scan.checkToolCall) text.mark(scanFragment(event));
        break;
      case "tool-call":
        openCalls.delete(event.id);
        // Adapters send whole calls last, so it does not tell where the reasoning before the call ended.
        (reasoning ?? text).mark(scanToolCall(event, scan, "events"));
        break;
      case "tool-result":
        (reasoning ?? text).mark({ ...event, content: scanToolResult(event.content, scan) });
        break;
      case "native":
        (reasoning ?? text).mark(scanNative(event));
        break;
      case "object":
        break;
      case "step":
        endReasoning();
        text.end();
        outbox.push(event);
        begin();
        break;
      case "reset":
        outbox.push(event);
        begin();
        break;
      default:
        (reasoning ?? text).mark(event);
    }
  }

  function failCaller(error: unknown): never {
    callerFailure = { error };
    isOver = true;
    throw error;
  }

  /** One at a time and in order, with no promise unless the listener gives one. */
  function send(): Promise<void> | undefined {
    for (let event = outbox[sent]; event && !isOver; event = outbox[sent]) {
      sent++;
      if (event.type === "text") released += event.text;
      else if (event.type === "reset" || event.type === "step") released = "";
      try {
        const pending = listener(event);
        if (pending && typeof pending.then === "function") return pending.then(send, failCaller);
      } catch (error) {
        failCaller(error);
      }
    }
    outbox = [];
    sent = 0;
    sending = undefined;
    return undefined;
  }

  function scanAndSend(
    work: (event: StreamEvent | undefined) => void,
    event: StreamEvent | undefined,
  ): void | Promise<void> {
    if (isStopped) return;
    if (block) throw block.error;
    // A source may swallow the listener's error, and the call must still fail with it.
    if (callerFailure) throw callerFailure.error;
    try {
      work(event);
    } catch (error) {
      block = { error };
      isOver = true;
      throw error;
    }
    sending ??= send();
    return sending;
  }

  function flush(last: StreamEvent | undefined): void {
    endReasoning();
    text.end();
    // A call that was cut off may never come whole.
    for (const [id, { name, pieces }] of openCalls) {
      const tail = pieces.end();
      if (tail !== "") outbox.push({ type: "tool-call-delta", id, name, arguments: tail });
    }
    if (last) outbox.push(last);
  }

  const takeOne = (event: StreamEvent | undefined): void => event && take(event);
  begin();
  return {
    onEvent: (event) => scanAndSend(takeOne, event),
    finish: (last) => scanAndSend(flush, last),
    stop() {
      isOver = isStopped = true;
    },
    released: () => released,
    isBlocked: () => block !== undefined,
    callerFailed: () => callerFailure !== undefined,
    throwIfBlocked() {
      if (block) throw block.error;
    },
  };
}
