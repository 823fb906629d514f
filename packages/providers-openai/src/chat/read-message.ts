import type { Message, Part } from "@llayer/core";
import { isRecord } from "@llayer/core/kit";
import { asList, asRecord, asString } from "@llayer/stream-normalizer";
import {
  contentOf,
  type Fields,
  freeFormArguments,
  isMediaUrl,
  storedNames,
  stringifyExact,
  typeName,
} from "@llayer/stream-normalizer/format";
import { marks } from "./marks.js";

export const reasoningKeys = ["reasoning_content", "reasoning"] as const;

interface Taken {
  readonly parts: readonly Part[];
  readonly taken: readonly string[];
  readonly spelling?: Fields;
}

const nothing: Taken = { parts: [], taken: [] };

/** A message of a request, or of a reply. `idOf` gives a call its id. */
export function readMessage(wire: Fields, idOf: (given: unknown) => string = (id) => asString(id) ?? ""): Message {
  const { role, tool_call_id: toolCallId } = wire;
  const isTool = role === "tool" && typeof toolCallId === "string";
  const common = role === "developer" || role === "system" ? "system" : role === "assistant" ? role : "user";
  const isAssistant = common === "assistant";
  const found = isAssistant
    ? [readReasoning(wire), readContent(wire.content, false), readRefusal(wire), readCalls(wire, idOf)]
    : [readContent(wire.content, true)];
  const isOdd = !isTool && common === "user" && role !== "user";
  const hasCalls = [wire.function_call, ...asList(wire.tool_calls)].some(Boolean);
  const taken = found.flatMap((each) => each.taken);
  const mark = marks.split(wire, {
    taken: isTool ? [...taken, "tool_call_id"] : taken,
    usual: { role: isTool ? role : common },
    label: isTool ? undefined : "messages",
    spelling: Object.assign({}, ...found.map((each) => each.spelling)),
    needs: isOdd
      ? ["messages.role"]
      : hasCalls && !taken.includes("tool_calls")
        ? ["messages.function_call"]
        : undefined,
  });
  const content = contentOf(found.flatMap((each) => each.parts));
  const message: Message = isTool ? { role, toolCallId, content, ...mark } : { role: common, content, ...mark };
  return asRecord(wire.audio).id ? marks.add(message, { stored: ["messages.audio.id"] }) : message;
}

function readContent(content: unknown, isAsked: boolean): Taken {
  if (typeof content === "string")
    return { parts: content === "" ? [] : [{ type: "text", text: content }], taken: ["content"] };
  if (!Array.isArray(content)) return { ...nothing, spelling: { shape: "none" } };
  return { parts: content.map((part) => readPart(part, isAsked)), taken: ["content"], spelling: { shape: "list" } };
}

function readPart(wire: unknown, isAsked: boolean): Part {
  const known = isRecord(wire) ? commonForm(wire) : undefined;
  const name = typeName(wire);
  if (!known) return marks.carry(wire, isAsked ? { needs: [name], stored: storedNames(wire, name) } : {});
  const { part, taken, spelling } = known;
  const read = { ...part, ...marks.split(asRecord(wire), { taken: ["type", ...taken], label: name, spelling }) };
  return part.type === "file" ? marks.add(read, { stored: storedNames(wire, name) }) : read;
}

function commonForm(wire: Fields): { part: Part; taken: string[]; spelling?: Fields } | undefined {
  const { type } = wire;
  const inner = typeof type === "string" ? wire[type] : undefined;
  const { url, data, format, file_data: file } = asRecord(inner);
  if ((type === "text" || type === "refusal") && typeof inner === "string") {
    return {
      part: { type: "text", text: inner },
      taken: [type],
      spelling: type === "text" && inner !== "" ? {} : { type },
    };
  }
  if (type === "thinking" && asList(inner).length === 1) {
    const { type: kind, text, ...more } = asRecord(asList(inner)[0]);
    const isPlain = kind === "text" && typeof text === "string" && Object.keys(more).length === 0;
    return isPlain ? { part: { type: "reasoning", text }, taken: [type], spelling: { type } } : undefined;
  }
  if (type === "image_url" && isMediaUrl(url)) return { part: { type: "image", url }, taken: ["image_url.url"] };
  if (type === "input_audio" && typeof data === "string" && (format === "wav" || format === "mp3")) {
    const part = { type: "file", url: `data:audio/${format === "mp3" ? "mpeg" : format};base64,${data}` } as const;
    return { part, taken: ["input_audio.data", "input_audio.format"] };
  }
  if (type !== "file" || typeof file !== "string") return undefined;
  // Bare base64 names no type, and OpenAI's files are PDFs.
  const part = { type, url: isMediaUrl(file) ? file : `data:application/pdf;base64,${file}` } as const;
  return { part, taken: ["file.file_data"], spelling: { type, isBare: !isMediaUrl(file) || undefined } };
}

function readRefusal({ refusal }: Fields): Taken {
  if (typeof refusal !== "string" || refusal === "") return nothing;
  return {
    parts: [marks.add<Part>({ type: "text", text: refusal }, { spelling: { keys: ["refusal"] } })],
    taken: ["refusal"],
  };
}

export function detailKey(detail: unknown): "text" | "summary" {
  return asRecord(detail).type === "reasoning.summary" ? "summary" : "text";
}

/** Hosts say the same words in up to three fields. They are read once, so that an edit reaches them all. */
function readReasoning(wire: Fields): Taken {
  const keys = reasoningKeys.filter((key) => asString(wire[key]));
  const details = asList(wire.reasoning_details);
  const textOf = (detail: unknown): string => asString(asRecord(detail)[detailKey(detail)]) ?? "";
  const detailed = details.map(textOf).join("");
  if (detailed !== "" && details.every(isRecord) && keys.every((key) => wire[key] === detailed)) {
    const parts = details.map((detail): Part => {
      const text = textOf(detail);
      const key = detailKey(detail);
      const mark = marks.split(detail, { taken: text === "" ? [] : [key], spelling: { detail: key } });
      return { type: "reasoning", text, ...mark };
    });
    return { parts, taken: [...keys, "reasoning_details"], spelling: { repeats: keys } };
  }
  const parts = [...new Set(keys.map((key) => String(wire[key])))].map((text) =>
    marks.add<Part>({ type: "reasoning", text }, { spelling: { keys: keys.filter((key) => wire[key] === text) } }),
  );
  return { parts, taken: keys };
}

function readCalls({ tool_calls: calls }: Fields, idOf: (given: unknown) => string): Taken {
  const parts = asList(calls).map((call) => readCall(asRecord(call), idOf));
  return parts.length > 0 && parts.every((part) => part !== undefined) ? { parts, taken: ["tool_calls"] } : nothing;
}

function readCall(wire: Fields, idOf: (given: unknown) => string): Part | undefined {
  const isFreeForm = !asRecord(wire.function).name && isRecord(wire.custom);
  const type = isFreeForm ? "custom" : "function";
  const { name, arguments: json, input } = asRecord(wire[type]);
  if (typeof name !== "string" || (isFreeForm && typeof input !== "string")) return undefined;
  const id = idOf(wire.id);
  const written = isFreeForm
    ? freeFormArguments(String(input))
    : isRecord(json)
      ? stringifyExact(json)
      : asString(json);
  const hasArguments = written !== undefined && written.trim() !== "";
  const mark = marks.split(wire, {
    taken: [
      id === wire.id ? "id" : "",
      `${type}.name`,
      hasArguments ? `${type}.${isFreeForm ? "input" : "arguments"}` : "",
    ],
    usual: { type },
    spelling: {
      as: isFreeForm ? "input" : isRecord(json) ? "object" : hasArguments ? undefined : "none",
      madeUpId: id === wire.id ? undefined : id,
    },
  });
  return { type: "tool-call", id, name, arguments: hasArguments ? written : "{}", ...mark };
}
