import { type Completion, completion, type Part, type StreamEvent, type ToolCall } from "@llayer/core";
import { parseIfJson } from "../reply/exact-json.js";
import { asRecord } from "../reply/fields.js";
import { filled, numbering, sequel, type Waiting } from "./frame-queue.js";
import { type Frame, frameText } from "./frames.js";
import { only, withValue } from "./paths.js";
import type { FrameSpelling } from "./read-frames.js";
import { changedCall, type StreamedCall, stillToSend, streamedCall } from "./streamed-calls.js";
import type { Client, WireFormat } from "./wire-format.js";

/** Puts a provider's frames together again, with the text that the layers gave. Each method gives what to send now. */
interface FrameWriter {
  take(event: StreamEvent): string;
  /** `body` is the result as the client would get it unstreamed. */
  finish(result: Completion, body: () => object): string;
  /** What can still be sent before an error. */
  abandon(): string;
}

// Where every frame names its reply, those that we add name the same one.
const replyIdKeys = ["id", "responseId"];

interface Cursor {
  waiting: Waiting;
  at: number;
}

/** `isClients` says whether a tool is one that the client runs. A call to any other is held: a layer may run it. */
export function frameWriter(format: WireFormat, client: Client, isClients: (tool: string) => boolean): FrameWriter {
  const numbers = numbering(format.stream);
  const calls = new Map<string, StreamedCall>();
  const totals = new Map<string, string>();
  /** The newest slot for "text", for "reasoning", and for each call and side text. */
  const cursors = new Map<string, Cursor>();
  let queue: Waiting[] = [];
  let newest: Waiting | undefined;
  /** What the layers gave that no frame has a place for. */
  let extra: Part[] = [];
  /** The newest block's frames, but for its deltas. */
  let block: Waiting[] = [];
  let closings = 0;
  let reply = 0;
  let replies = 0;

  function callOf(id: string): StreamedCall {
    const call = calls.get(id) ?? streamedCall();
    calls.set(id, call);
    return call;
  }

  function addText(name: string, text: string): boolean {
    const cursor = cursors.get(name);
    const slot = cursor?.waiting.layout.slots?.[cursor.at];
    if (!cursor || !slot) return false;
    const { sentAt } = cursor.waiting;
    if (sentAt !== undefined) {
      if (text === "") return true;
      const hasClosed = format.stream.blockKey !== undefined && slot.kind !== "call" && sentAt < closings;
      if (hasClosed || slot.isWhole || slot.paths.length === 0) return false;
      Object.assign(cursor, { waiting: sequel(cursor.waiting, slot, format.stream.addressKeys), at: 0 });
      queue.unshift(cursor.waiting);
    }
    const piece = slot.as === "input" ? callOf(slot.key).readInput(text) : text;
    const { waiting, at } = cursor;
    waiting.texts[at] += piece;
    totals.set(slot.key, (totals.get(slot.key) ?? "") + piece);
    if (at === waiting.texts.length - 1 && !(slot.isWhole && slot.kind !== "call")) waiting.isFull = true;
    return true;
  }

  function takeFrame(event: Extract<StreamEvent, { type: "native" }>): void {
    const { fields, settings, spelling } = event.native;
    const layout: FrameSpelling = spelling ?? {};
    if (layout.slotAt === undefined) {
      if (newest) newest.isFull = true;
      placeExtra();
      const texts = (layout.slots ?? []).map(() => "");
      newest = { data: layout.sentinel ?? fields ?? settings ?? {}, layout, texts, reply, isFull: texts.length === 0 };
      if (layout.stage !== "opening" || reply === 0) queue.push(newest);
      followBlock(newest);
    }
    const at = layout.slotAt ?? 0;
    const slot = newest?.layout.slots?.[at];
    if (!newest || !slot) return;
    const name = slot.kind === "text" || slot.kind === "reasoning" ? slot.kind : `${slot.kind} ${slot.key}`;
    if (slot.kind === "call") callOf(slot.key);
    cursors.set(name, { waiting: newest, at });
    if (event.fragment) addText(name, event.fragment.text);
  }

  function followBlock(waiting: Waiting): void {
    const numberOf = (each: Waiting | undefined): unknown => asRecord(each?.data)[format.stream.blockKey ?? ""];
    if (numberOf(waiting) === undefined) return;
    if (numberOf(waiting) !== numberOf(block[0])) block = [waiting];
    else if (waiting.texts.length === 0 || waiting.layout.stage === "closing") block.push(waiting);
  }

  /** After `resume`, the reply whose frames these are never closed its last block. */
  function closeBlock(): void {
    const cursor = cursors.get("text");
    const key = cursor?.waiting.layout.slots?.[cursor.at]?.key;
    const sent = block.splice(0).map((waiting) => filled(waiting, calls, totals) ?? {});
    for (const { name, data } of format.stream.closing?.(sent, totals.get(key ?? "") ?? "") ?? []) {
      queue.push({ data, layout: { name, stage: "closing" }, texts: [], reply, isAdded: true, isFull: true });
    }
  }

  function takeProse(type: "text" | "reasoning", text: string): void {
    if (text === "" || (extra.length === 0 && addText(type, text))) return;
    const last = extra.at(-1);
    if (last?.type === type) extra[extra.length - 1] = { type, text: last.text + text };
    else extra.push({ type, text });
  }

  function takePiece({ id, name, arguments: piece }: Omit<ToolCall, "type">): void {
    const call = calls.get(id);
    if (!call || call.state === "whole" || !(call.state === "open" || isClients(name))) return;
    Object.assign(call, { name, state: "open", json: call.json + piece });
    addText(`call ${id}`, piece);
  }

  function takeWhole(whole: ToolCall): void {
    const call = calls.get(whole.id);
    if (call?.state === "whole") return;
    if (!call) extra.push(whole);
    const hasNoArguments = call?.state === "open" && call.json === "" && whole.arguments === "{}";
    const rest = call && !hasNoArguments ? stillToSend(call.json, whole.arguments) : "";
    Object.assign(callOf(whole.id), { name: whole.name, state: "whole", json: whole.arguments });
    if (call && !addText(`call ${whole.id}`, rest)) throw changedCall();
  }

  function insert(frames: readonly Frame[], stage?: "ending"): void {
    replies++;
    const layout = (name: string | undefined): FrameSpelling => ({ name, stage });
    const added = frames.map(({ name, data }) => ({
      data:
        typeof data === "string"
          ? data
          : {
              ...data,
              ...only(
                asRecord(newest?.data),
                replyIdKeys.filter((key) => key in data),
              ),
            },
      layout: layout(name),
      texts: [],
      reply: replies,
      isFull: true,
    }));
    queue.splice(queue.findLastIndex((waiting) => waiting.layout.stage !== "ending") + 1, 0, ...added);
  }

  function placeExtra(): void {
    if (extra.length === 0) return;
    const body = client.translate(completion(extra));
    extra = [];
    insert(format.stream.frames(asRecord(body)).content);
  }

  function hasEnding(): boolean {
    return queue.some((waiting) => waiting.layout.stage === "ending");
  }

  function isHeld({ layout }: Waiting): boolean {
    return (layout.slots ?? []).some(({ kind, key, as }) => {
      const call = kind === "call" ? calls.get(key) : undefined;
      return call?.state === "held" || (call?.state === "open" && as === "object" && !parseIfJson(call.json));
    });
  }

  function write(waiting: Waiting, body?: () => object): string {
    const { data, layout } = waiting;
    if (layout.stage === "closing") closings++;
    waiting.sentAt = closings;
    if (typeof data === "string") return frameText({ data });
    if (numbers.isLeftOut(waiting)) return "";
    const whole = filled(waiting, calls, totals);
    const shown = whole && (client.showFrame ? client.showFrame(whole) : whole);
    if (!shown && !layout.isSpare) numbers.leaveOut(waiting);
    if (!shown) return "";
    const final = layout.replyPath && body ? asRecord(withValue(shown, layout.replyPath, body())) : shown;
    return frameText(numbers.number(waiting, final));
  }

  function flush(): string {
    let count = 0;
    for (const [at, waiting] of queue.entries()) {
      if (!waiting.isFull || isHeld(waiting)) break;
      if (waiting.layout.stage !== "closing" && waiting.layout.stage !== "ending") count = at + 1;
      // Some hosts give a finish reason with every piece, and more text shows that the earlier ones ended nothing.
      else if (waiting.layout.slots?.length) count = at;
    }
    return count === 0 ? "" : send(queue.splice(0, count));
  }

  function send(frames: readonly Waiting[], body?: () => object): string {
    return frames.map((waiting) => write(waiting, body)).join("");
  }

  /** Ends one reply of several, or one that failed: its held calls and its ending are not the client's. */
  function leave(): string {
    for (const call of calls.values()) if (call.state === "held") call.state = "dropped";
    const text = send(queue.filter((waiting) => waiting.layout.stage !== "ending"));
    queue = [];
    return text;
  }

  return {
    take(event) {
      if (event.type === "native" && event.native.format === format.name && event.native.spelling) takeFrame(event);
      else if (event.type === "text" || event.type === "reasoning") takeProse(event.type, event.text);
      else if (event.type === "tool-call-delta") takePiece(event);
      else if (event.type === "tool-call" && isClients(event.name)) takeWhole(event);
      else if (event.type === "step" && newest) {
        if (!hasEnding()) closeBlock();
        placeExtra();
        const text = leave();
        for (const kept of [cursors, calls, totals]) kept.clear();
        reply = ++replies;
        return text;
      }
      return flush();
    },
    finish(result, body) {
      for (const whole of result.toolCalls) takeWhole(whole);
      for (const call of calls.values()) if (call.state === "held") call.state = "dropped";
      if (!hasEnding()) closeBlock();
      placeExtra();
      if (!hasEnding()) insert(format.stream.frames(asRecord(body())).ending, "ending");
      return send(queue.splice(0), body);
    },
    abandon: leave,
  };
}
