import { isRecord } from "@llayer/core/kit";
import { asList, asRecord, asString } from "@llayer/stream-normalizer";
import {
  callIds,
  type Fields,
  type FilledSlot,
  merge,
  type Path,
  stringifyExact,
  valueAt,
  without,
} from "@llayer/stream-normalizer/format";
import { detailKey, reasoningKeys } from "./read-message.js";
import { addUp } from "./stream-sum.js";

interface OpenCall {
  readonly id: string;
  readonly given: unknown;
  readonly type: "function" | "custom";
  fields: Fields;
  name: string;
  text: string;
  hasBegun: boolean;
  /** Where its first fragment stood, and that fragment's address. */
  readonly address: Fields;
}

/** One choice of a stream: the texts in each delta, and the message that they add up to. */
export interface StreamedChoice {
  /** The paths are from the delta. */
  take(delta: Fields): FilledSlot[];
  /** Deltas of our own that end the JSON in which each free-form call's input travels. */
  close(): { delta: Fields; slot: FilledSlot }[];
  message(): Fields;
}

const prose = ["content", "refusal", ...reasoningKeys];
/** A host's own field whose name says that it is a text, which so arrives in pieces. Others are labels, said again. */
const textName = /(^|_)(text|content|thinking|thoughts?)$/;
const sideTexts = [
  ["audio", "transcript"],
  ["function_call", "arguments"],
] as const;

export function streamedChoice(): StreamedChoice {
  const idOf = callIds();
  const texts: Record<string, string> = {};
  const chunks: { type: "text" | "thinking"; text: string }[] = [];
  const otherChunks: unknown[] = [];
  const details: Record<string, unknown>[] = [];
  const calls: OpenCall[] = [];
  const callAt = new Map<unknown, OpenCall>();
  let lastIndex: unknown;
  let rest: Fields = {};

  function addChunk(type: "text" | "thinking", text: string, path: Path): FilledSlot[] {
    const last = chunks.at(-1);
    if (text === "") return [];
    if (last?.type === type) last.text += text;
    else chunks.push({ type, text });
    const kind = type === "text" ? type : "reasoning";
    return [{ kind, key: kind, paths: [path], text }];
  }

  function takeContent(content: unknown): FilledSlot[] {
    if (typeof content === "string") return addChunk("text", content, ["content"]);
    return asList(content).flatMap((chunk, at) => {
      const { type, text, thinking } = asRecord(chunk);
      if (type === "text") return addChunk(type, asString(text) ?? "", ["content", at, "text"]);
      if (type !== "thinking") otherChunks.push(chunk);
      return asList(thinking).flatMap((inner, place) =>
        addChunk("thinking", asString(asRecord(inner).text) ?? "", ["content", at, "thinking", place, "text"]),
      );
    });
  }

  function takeReasoning(delta: Fields): FilledSlot[] {
    const said: [Path, string][] = reasoningKeys.map((key) => [[key], asString(delta[key]) ?? ""]);
    for (const [at, detail] of asList(delta.reasoning_details).entries()) {
      if (!isRecord(detail)) continue;
      addDetail(detail);
      said.push([["reasoning_details", at, detailKey(detail)], asString(detail[detailKey(detail)]) ?? ""]);
    }
    return [...new Set(said.map(([, text]) => text))].filter(Boolean).map((text) => {
      const paths = said.filter(([, each]) => each === text).map(([path]) => path);
      return { kind: "reasoning", key: "reasoning", paths, text };
    });
  }

  function addDetail(detail: Fields): void {
    const last = details.at(-1);
    const key = detailKey(detail);
    const goesOn = last?.type === detail.type && last?.index === detail.index && detail.type !== "reasoning.encrypted";
    if (!last || !goesOn || (last.signature && detail[key])) details.push({ ...detail });
    else {
      const text = (asString(last[key]) ?? "") + (asString(detail[key]) ?? "");
      const given = Object.entries(detail).filter(([, value]) => value);
      details[details.length - 1] = { ...last, ...Object.fromEntries(given), [key]: text };
    }
  }

  /** Fragments are joined by `index`. Some hosts give every call the same one, or none. */
  function callFor(fragment: Fields): OpenCall {
    const { index, id } = fragment;
    const type = isRecord(fragment.custom) && !asRecord(fragment.function).name ? "custom" : "function";
    lastIndex = index ?? lastIndex;
    const known = callAt.get(lastIndex);
    const isAnother =
      asRecord(fragment[type]).name && (id ? known?.given && id !== known.given : typeof index !== "number");
    if (known && !isAnother) return known;
    const call: OpenCall = {
      id: idOf(id),
      given: id,
      type,
      fields: {},
      name: "",
      text: "",
      hasBegun: false,
      address: { index },
    };
    calls.push(call);
    callAt.set(lastIndex, call);
    return call;
  }

  function takeCall(fragment: Fields, at: number): FilledSlot {
    const call = callFor(fragment);
    const { type } = call;
    const key = type === "custom" ? "input" : "arguments";
    const { name, [key]: piece } = asRecord(fragment[type]);
    const given = isRecord(piece) ? stringifyExact(piece) : (asString(piece) ?? "");
    const opening = call.hasBegun ? "" : '{"input":"';
    const isNamed = call.name === "" && typeof name === "string" && name !== "";
    if (isNamed) call.name = name;
    call.hasBegun = true;
    call.text += given;
    call.fields = merge(
      call.fields,
      Object.fromEntries(
        Object.entries(without(fragment, ["index", "id", type])).filter(([, value]) => value !== null),
      ),
    );
    return {
      kind: "call",
      key: call.id,
      name: call.name,
      paths: piece == null ? [] : [["tool_calls", at, type, key]],
      text: type === "custom" ? opening + JSON.stringify(given).slice(1, -1) : given,
      as: type === "custom" ? "input" : isRecord(piece) ? "object" : undefined,
      namePath: isNamed ? ["tool_calls", at, type, "name"] : undefined,
      ownerPath: ["tool_calls", at],
    };
  }

  function takeRest(delta: Fields): FilledSlot[] {
    for (const key of prose) if (typeof delta[key] === "string") texts[key] = (texts[key] ?? "") + delta[key];
    const others = without(delta, [...prose, "reasoning_details", "tool_calls"]);
    if (Object.keys(others).length === 0) return [];
    rest = addUp(rest, others, false);
    const own = Object.keys(others).filter((name) => textName.test(name) && typeof others[name] === "string");
    for (const name of own) texts[name] = (texts[name] ?? "") + others[name];
    return [...sideTexts, ...own.map((name) => [name] as const)].flatMap((path): FilledSlot[] => {
      const text = asString(valueAt(delta, path));
      const channel = path.at(-1) === "arguments" ? "json" : "text";
      return text ? [{ kind: "side", key: path[0], paths: [path], text, channel }] : [];
    });
  }

  return {
    take(delta) {
      const refusal = asString(delta.refusal);
      return [
        ...takeReasoning(delta),
        ...takeContent(delta.content),
        ...(refusal ? [{ kind: "text", key: "text", paths: [["refusal"]], text: refusal } as const] : []),
        ...asList(delta.tool_calls).flatMap((fragment, at) => (isRecord(fragment) ? [takeCall(fragment, at)] : [])),
        ...takeRest(delta),
      ];
    },
    close: () =>
      calls
        .filter(({ type }) => type === "custom")
        .map(({ id, name, address }) => ({
          delta: { tool_calls: [{ ...address, custom: { input: "" } }] },
          slot: { kind: "call", key: id, name, paths: [["tool_calls", 0, "custom", "input"]], text: '"}', as: "input" },
        })),
    message() {
      const list = chunks.map(({ type, text }) =>
        type === "text" ? { type, text } : { type, thinking: [{ type: "text", text }] },
      );
      const isList = otherChunks.length > 0 || chunks.some(({ type }) => type === "thinking");
      const wholeCalls = calls.map(({ given, type, fields, name, text }) =>
        merge({ type }, fields, { id: given, [type]: { name, [type === "custom" ? "input" : "arguments"]: text } }),
      );
      return merge({ role: "assistant" }, rest, texts, {
        content: isList ? [...list, ...otherChunks] : (chunks[0]?.text ?? (calls.length > 0 ? null : "")),
        reasoning_details: details.length > 0 ? details : undefined,
        tool_calls: calls.length > 0 ? wholeCalls : undefined,
      });
    },
  };
}
