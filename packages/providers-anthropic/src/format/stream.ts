import { isRecord } from "@llayer/core/kit";
import { asList, asNumber, asRecord, asString } from "@llayer/stream-normalizer";
import {
  type Fields,
  type FilledSlot,
  type Frame,
  type FrameReader,
  type FrameReading,
  isEmpty,
  merge,
  only,
  type Path,
  parseIfJson,
  type StreamRules,
  stringifyExact,
  typedFrame,
  without,
} from "@llayer/stream-normalizer/format";

interface OpenBlock {
  readonly fields: Record<string, unknown>;
  json: string;
  /** The deltas whose text has no common event, by key, each with its text taken out. */
  readonly sides: Map<string, { delta: Fields; name: string }>;
}

const endingKeys = ["stop_reason", "stop_sequence", "stop_details", "container"];

export const stream: StreamRules = {
  reader,
  frames,
  closing,
  addressKeys: new Set(["type", "index"]),
  blockKey: "index",
};

function reader(): FrameReader {
  let message: Fields = {};
  const blocks = new Map<number, OpenBlock>();

  /** A call that opens with an input. Only the next frame tells whether that is all of it. */
  let opening: Fields | undefined;

  function start(data: Fields, takesInput: boolean): FrameReading {
    const block = asRecord(data.content_block);
    const slots = open(asNumber(data.index) ?? 0, block, ["content_block"], takesInput);
    return { data, name: "content_block_start", slots, isOutput: block.type !== "text" && block.type !== "thinking" };
  }

  function released(next: Fields | undefined): FrameReading[] {
    const held = opening;
    opening = undefined;
    return held ? [start(held, next?.type === "content_block_stop" || next === undefined)] : [];
  }

  function open(index: number, block: Fields, path: Path, takesInput = true): FilledSlot[] {
    blocks.set(index, { fields: { ...block }, json: "", sides: new Map() });
    const { type, id, name, input } = block;
    if (type === "tool_use" && typeof id === "string") {
      const hasInput = takesInput && Object.keys(asRecord(input)).length > 0;
      const slot = { kind: "call", key: id, name: asString(name), namePath: [...path, "name"], isWhole: true } as const;
      return [
        hasInput
          ? { ...slot, paths: [[...path, "input"]], as: "object", text: stringifyExact(input) }
          : { ...slot, paths: [], text: "" },
      ];
    }
    const text = type === "text" || type === "thinking" ? asString(block[type]) : undefined;
    const kind = type === "text" ? "text" : "reasoning";
    return text ? [{ kind, key: kind, paths: [[...path, String(type)]], text, isWhole: true }] : [];
  }

  function extend(index: number, block: OpenBlock, delta: Fields): FilledSlot[] {
    const { fields } = block;
    if (delta.type === "citations_delta") fields.citations = [...asList(fields.citations), delta.citation];
    if (delta.type === "signature_delta")
      fields.signature = (asString(fields.signature) ?? "") + (asString(delta.signature) ?? "");
    const name = textKeyOf(delta);
    const text = name === undefined ? undefined : asString(delta[name]);
    if (name === undefined || text === undefined) return [];
    if (name === "partial_json") block.json += text;
    else fields[name] = (asString(fields[name]) ?? "") + text;

    const paths = [["delta", name]];
    if (name === "partial_json" && fields.type === "tool_use" && typeof fields.id === "string") {
      return [{ kind: "call", key: fields.id, name: asString(fields.name), paths, text }];
    }
    if (name === fields.type && (name === "text" || name === "thinking")) {
      const kind = name === "text" ? "text" : "reasoning";
      return text === "" ? [] : [{ kind, key: kind, paths, text }];
    }
    const key = `${index} ${name}`;
    block.sides.set(key, { delta: { type: delta.type, [name]: "" }, name });
    return [{ kind: "side", key, paths, text, channel: name === "partial_json" ? "json" : "data" }];
  }

  function close(index: number): FrameReading[] {
    const sides = [...(blocks.get(index)?.sides ?? [])];
    blocks.get(index)?.sides.clear();
    return sides.map(([key, { delta, name }]) => ({
      ...typedFrame("content_block_delta", { index, delta }),
      slots: [{ kind: "side", key, paths: [["delta", name]], text: "", isLast: true }],
      isSpare: true,
    }));
  }

  function read(data: Fields): FrameReading[] {
    const index = asNumber(data.index) ?? 0;
    switch (data.type) {
      case "message_start": {
        message = asRecord(data.message);
        const content = asList(message.content).map(asRecord);
        const slots = content.flatMap((block, at) => open(at, block, ["message", "content", at]));
        return [{ data, slots, stage: "opening", isOutput: content.length > 0 }];
      }
      case "content_block_start": {
        const { type, input } = asRecord(data.content_block);
        opening = type === "tool_use" && !isEmpty(input) ? data : undefined;
        return opening ? [] : [{ ...start(data, false), name: undefined }];
      }
      case "content_block_delta": {
        const block = blocks.get(index);
        return [{ data, slots: block ? extend(index, block, asRecord(data.delta)) : [] }];
      }
      case "content_block_stop":
        return [...close(index), { data, stage: "closing" }];
      case "message_delta": {
        // Counts are running totals, and null means "as before".
        const counts = Object.entries(asRecord(data.usage)).filter(([, value]) => value !== null);
        message = merge(message, without(data, ["type", "delta", "usage"]), data.delta, {
          usage: Object.fromEntries(counts),
        });
        return [{ data, stage: "ending" }];
      }
      default:
        return [{ data, stage: data.type === "message_stop" || message.stop_reason ? "ending" : undefined }];
    }
  }

  return {
    read: (data) => [...released(data), ...read(data)],
    end: () => [...released(undefined), ...[...blocks.keys()].flatMap(close)],
    body: () => ({ ...message, content: [...blocks.values()].flatMap(wholeBlock) }),
  };
}

/** A delta that we have not met is taken to extend the block's field of the same name. */
function textKeyOf(delta: Fields): string | undefined {
  const known = { text_delta: "text", thinking_delta: "thinking", input_json_delta: "partial_json" };
  if (typeof delta.type === "string" && Object.hasOwn(known, delta.type)) return Reflect.get(known, delta.type);
  if (delta.type === "signature_delta" || delta.type === "citations_delta") return undefined;
  return Object.keys(delta).find(
    (name) => typeof delta[name] === "string" && !/^type$|^encrypted|signature|^__proto__$/.test(name),
  );
}

function wholeBlock({ fields, json }: OpenBlock): Fields[] {
  if (json.trim() === "") return [fields];
  const input = parseIfJson(json);
  // Cut off by the token limit, so it can never be run.
  return isRecord(input) ? [{ ...fields, input }] : [];
}

function frames(body: Fields): ReturnType<StreamRules["frames"]> {
  const message = { ...without(body, endingKeys), content: [], stop_reason: null, stop_sequence: null };
  return {
    opening: [typedFrame("message_start", { message })],
    content: asList(body.content).flatMap((block, index) => blockFrames(asRecord(block), index)),
    ending: [
      typedFrame("message_delta", { delta: only(body, endingKeys), usage: body.usage }),
      typedFrame("message_stop"),
    ],
  };
}

function closing(block: readonly Fields[]): Frame[] {
  const isOpen = block[0]?.type === "content_block_start" && block.at(-1)?.type !== "content_block_stop";
  return isOpen ? [typedFrame("content_block_stop", { index: block[0]?.index })] : [];
}

function blockFrames(block: Fields, index: number): Frame[] {
  const { type, text, thinking, signature, input, citations } = block;
  let start = block;
  let deltas: Fields[] = [];
  if (type === "text") {
    start = { ...block, text: "", ...(Array.isArray(citations) && { citations: [] }) };
    deltas = [
      ...asList(citations).map((citation) => ({ type: "citations_delta", citation })),
      { type: "text_delta", text },
    ];
  } else if (type === "thinking") {
    start = { ...block, thinking: "", signature: "" };
    deltas = [
      { type: "thinking_delta", thinking },
      { type: "signature_delta", signature: signature ?? "" },
    ];
  } else if (isRecord(input)) {
    start = { ...block, input: {} };
    deltas = [{ type: "input_json_delta", partial_json: stringifyExact(input) }];
  }
  return [
    typedFrame("content_block_start", { index, content_block: start }),
    ...deltas.map((delta) => typedFrame("content_block_delta", { index, delta })),
    typedFrame("content_block_stop", { index }),
  ];
}
