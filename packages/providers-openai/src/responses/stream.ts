import { isRecord } from "@llayer/core/kit";
import { asList, asNumber, asRecord, asString } from "@llayer/stream-normalizer";
import {
  callIds,
  type Fields,
  type FilledSlot,
  type FrameReader,
  type FrameReading,
  only,
  type Path,
  type StreamRules,
  valueAt,
  withValue,
} from "@llayer/stream-normalizer/format";
import { closing, frames } from "./frames.js";

/** One text of an item, which deltas extend and closing events say again. */
interface Text {
  readonly key: string;
  readonly kind: FilledSlot["kind"];
  said: string;
  /** A frame of our own for its held tail, and where the tail stands in it. */
  tail?: { readonly data: Fields; readonly path: Path };
  isClosed?: boolean;
}

interface OpenItem {
  readonly index: number;
  fields: Fields;
  callId?: string;
  readonly texts: Map<string, Text>;
}

/** Where in its item each known text stands: the list, the event's index into it, and the field. */
const steps: Readonly<Record<string, readonly [field: string, list?: string, index?: string]>> = {
  output_text: ["text", "content", "content_index"],
  refusal: ["refusal", "content", "content_index"],
  reasoning_text: ["text", "content", "content_index"],
  reasoning: ["text", "content", "content_index"],
  reasoning_summary_text: ["text", "summary", "summary_index"],
  function_call_arguments: ["arguments"],
  custom_tool_call_input: ["input"],
  mcp_call_arguments: ["arguments"],
  code_interpreter_call_code: ["code"],
};
const partSteps: Readonly<Record<string, readonly [list: string, index: string]>> = {
  content_part: ["content", "content_index"],
  reasoning_summary_part: ["summary", "summary_index"],
};
const addressKeys = ["type", "item_id", "output_index", "content_index", "summary_index", "sequence_number"];
const endings = new Set(["response.completed", "response.incomplete", "response.failed"]);

export const stream: StreamRules = {
  reader,
  frames,
  closing,
  addressKeys: new Set(addressKeys),
  blockKey: "output_index",
  sequenceKey: "sequence_number",
};

function reader(): FrameReader {
  const items = new Map<number, OpenItem>();
  const indexById = new Map<unknown, number>();
  const idOf = callIds();
  /** Holds the texts of no item, such as a transcript. */
  const loose: OpenItem = { index: -1, fields: {}, texts: new Map() };
  let response: Fields = {};
  let hasEnded = false;

  /** Some hosts give ids and no index. */
  function itemFor(data: Fields): OpenItem {
    const id = data.item_id ?? asRecord(data.item).id ?? asRecord(data.item).call_id;
    const isNew = data.type === "response.output_item.added";
    const index = asNumber(data.output_index) ?? indexById.get(id) ?? Math.max(0, items.size - (isNew || id ? 0 : 1));
    if (id !== undefined) indexById.set(id, index);
    const item = items.get(index) ?? { index, fields: {}, texts: new Map() };
    items.set(index, item);
    return item;
  }

  function textAt(item: OpenItem, place: Path, step?: string): Text {
    const name = place.slice(0, 2).join(" ");
    const { type } = item.fields;
    const isProse = place.length > 1;
    const isReasoning = type === "reasoning" || step?.startsWith("reasoning");
    const kind = isProse ? (isReasoning ? "reasoning" : "text") : item.callId ? "call" : "side";
    const text = item.texts.get(name) ?? {
      key: kind === "call" ? String(item.callId) : `${item.index} ${name}`,
      kind,
      said: "",
    };
    item.texts.set(name, text);
    return text;
  }

  /** A free-form call's input travels inside JSON, which its first piece opens and its last one closes. */
  function slotFor(item: OpenItem, text: Text, piece: string, paths: Path[], isLast = false): FilledSlot {
    const { key, kind } = text;
    text.said += piece;
    if (kind === "side")
      return { kind, key, paths, text: piece, isLast, channel: key.endsWith("arguments") ? "json" : "data" };
    if (kind !== "call") return { kind, key, paths, text: piece };
    const name = asString(item.fields.name);
    if (item.fields.type !== "custom_tool_call") return { kind, key, name, paths, text: piece };
    return { kind, key, name, paths, as: "input", text: JSON.stringify(piece).slice(1, -1) + (isLast ? '"}' : "") };
  }

  /** A text that a frame says whole. What no delta has said goes to the layers first, and the frame repeats their text. */
  function whole(item: OpenItem, found: [place: Path, path: Path][], data: Fields, isEnd: boolean): FrameReading[] {
    const before: FrameReading[] = [];
    const slots: FilledSlot[] = [];
    const repeats: { key: string; path: Path }[] = [];
    for (const [place, path] of found) {
      const value = valueAt(data, path);
      if (typeof value !== "string" || (value === "" && !isEnd)) continue;
      const text = textAt(item, place);
      const isLast = isEnd && !text.isClosed;
      const unsaid = !text.isClosed && value.startsWith(text.said) ? value.slice(text.said.length) : "";
      const endsJson = isLast && item.fields.type === "custom_tool_call";
      if (text.tail && isLast && unsaid === "") before.push(...tailOf(item, text));
      else if (unsaid !== "" || endsJson) slots.push({ ...slotFor(item, text, unsaid, [], isLast), isWhole: true });
      text.isClosed ||= isEnd;
      if (value !== "" || text.said !== "") repeats.push({ key: text.key, path });
    }
    return [...before, { data, slots, repeats, stage: isEnd ? "closing" : undefined }];
  }

  function tailOf(item: OpenItem, text: Text): FrameReading[] {
    if (!text.tail || text.isClosed) return [];
    const { data, path } = text.tail;
    text.isClosed = true;
    return [{ data, name: asString(data.type), slots: [slotFor(item, text, "", [path], true)], isSpare: true }];
  }

  /** Ends an item's texts, or those at one place. */
  function tails(item: OpenItem, place?: string): FrameReading[] {
    const ending = [...item.texts].filter(([name]) => place === undefined || `${name}.`.startsWith(`${place}.`));
    if (place !== undefined) for (const [name] of ending) item.texts.delete(name);
    return ending.flatMap(([, text]) => tailOf(item, text));
  }

  function readItem(data: Fields, isDone: boolean): FrameReading[] {
    const item = itemFor(data);
    const fields = asRecord(data.item);
    item.fields = fields;
    const isCall =
      (fields.type === "function_call" || fields.type === "custom_tool_call") && typeof fields.name === "string";
    const isFirst = isCall && item.callId === undefined;
    if (isFirst) item.callId = idOf(fields.call_id);
    const places = textPlaces(fields).filter(
      (place) => place.length > 1 || item.callId || item.texts.has(String(place[0])),
    );
    const readings = whole(
      item,
      places.map((place) => [place, ["item", ...place]]),
      data,
      isDone,
    );
    const own = readings.pop() ?? { data };
    const isFreeForm = fields.type === "custom_tool_call";
    const call = {
      kind: "call",
      key: String(item.callId),
      name: asString(fields.name),
      paths: [],
      namePath: ["item", "name"],
      isWhole: true,
    } as const;
    const opening: FilledSlot[] = isFirst
      ? [{ ...call, text: isFreeForm ? '{"input":"' : "", as: isFreeForm ? "input" : undefined }]
      : [];
    const isOutput = fields.type !== "message" && fields.type !== "reasoning";
    return [
      ...readings,
      ...(isDone ? tails(item) : []),
      { ...own, slots: [...opening, ...(own.slots ?? [])], isOutput },
    ];
  }

  /** A delta is one text, or an object of several, such as a shell's two outputs. */
  function readDelta(item: OpenItem, data: Fields, step: string): FrameReading[] {
    const paths = isRecord(data.delta) ? Object.keys(data.delta).map((name) => ["delta", name]) : [["delta"]];
    const slots = paths.flatMap((path): FilledSlot[] => {
      const [piece, field] = [valueAt(data, path), path[1]];
      if (typeof piece !== "string" || field === "type") return [];
      const place = placeOf(step, data);
      const text = textAt(item, field === undefined ? place : [`${place[0]}.${field}`], step);
      if (text.kind === "side" || item.fields.type === "custom_tool_call") {
        const address = only(data, [...addressKeys, ...indexKeysOf(data)]);
        text.tail ??= { data: asRecord(withValue(address, path, "")), path };
      }
      return piece === "" && text.kind !== "call" ? [] : [slotFor(item, text, piece, [path])];
    });
    return [{ data, slots }];
  }

  return {
    read(data) {
      const type = asString(data.type) ?? "";
      if (isRecord(data.response)) {
        response = data.response;
        hasEnded = endings.has(type);
        if (hasEnded)
          return [
            ...[...items.values(), loose].flatMap((item) => tails(item)),
            { data, stage: "ending", replyPath: ["response"] },
          ];
        return [
          { data, stage: items.size === 0 ? "opening" : undefined, isEnvelope: asList(response.output).length === 0 },
        ];
      }
      const [, step = "", phase] = /^response\.([\w.]+)\.(added|delta|done)$/.exec(type) ?? [];
      if (step === "output_item" && isRecord(data.item)) return readItem(data, phase === "done");
      const isKnown = Object.hasOwn(steps, step);
      const owner = (): OpenItem => (isKnown || (data.output_index ?? data.item_id) != null ? itemFor(data) : loose);
      if (phase === "delta" && step !== "audio" && (typeof data.delta === "string" || !isKnown))
        return readDelta(owner(), data, step);
      const part = Object.hasOwn(partSteps, step) ? partSteps[step] : undefined;
      if (part) {
        const place = [part[0], asNumber(data[part[1]]) ?? 0];
        return whole(
          itemFor(data),
          ["text", "refusal"].map((key) => [
            [...place, key],
            ["part", key],
          ]),
          data,
          phase === "done",
        );
      }
      const plain: FrameReading = { data, stage: hasEnded ? "ending" : undefined };
      if (phase !== "done") return [plain];
      const place = placeOf(step, data);
      if (!isKnown) return [...tails(owner(), String(place[0])), plain];
      return whole(itemFor(data), [[place, place.slice(-1)]], data, true);
    },
    body() {
      if (asList(response.output).length > 0 || items.size === 0) return response;
      // Some hosts leave the items out of the last event.
      return { ...response, output: [...items.values()].map(({ fields }) => fields) };
    },
  };
}

function placeOf(step: string, data: Fields): Path {
  const [field, list, index] = (Object.hasOwn(steps, step) && steps[step]) || [];
  // An item may have several texts of a kind that we have not met, such as a shell's commands.
  if (field === undefined) return [[...indexKeysOf(data).map((name) => data[name]), step].join(":")];
  return list && index ? [list, asNumber(data[index]) ?? 0, field] : [field];
}

function indexKeysOf(data: Fields): string[] {
  return Object.keys(data).filter((name) => name.endsWith("_index") && name !== "output_index");
}

/** Every place in an item where a streamed text may stand. */
function textPlaces(item: Fields): Path[] {
  const lists = item.type === "reasoning" ? ["summary", "content"] : item.type === "message" ? ["content"] : [];
  const prose = lists.flatMap((list) =>
    asList(item[list]).flatMap((_, at) => [
      [list, at, "text"],
      [list, at, "refusal"],
    ]),
  );
  return [...prose, ["arguments"], ["input"], ["code"]];
}
