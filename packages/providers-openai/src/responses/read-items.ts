import type { Message, Native, Part } from "@llayer/core";
import { isRecord } from "@llayer/core/kit";
import { asList, asRecord, asString } from "@llayer/stream-normalizer";
import {
  contentOf,
  type Fields,
  freeFormArguments,
  isMediaUrl,
  isSeal,
  readSeal,
  storedNames,
  typeName,
  unseal,
} from "@llayer/stream-normalizer/format";
import { itemKey, marks } from "./marks.js";

/** What a hosted tool did, or what the provider said of it. Other items with no common form are the client's. */
const recordTypes = /_call$|^mcp_(list_tools|approval_request)$|^tool_search_output$/;

/** Neighbouring items of the model's are one turn. */
export function readInput(items: readonly unknown[]): Message[] {
  const messages: Message[] = [];
  let turn: { item: unknown; at: number }[] = [];
  function endTurn(): void {
    const message = turn.length > 0 ? assistantTurn(turn) : undefined;
    if (message) messages.push(message);
    turn = [];
  }
  for (const [at, item] of items.entries()) {
    const { role, type } = asRecord(item);
    if (role === "assistant" || type === "reasoning" || recordTypes.test(asString(type) ?? "")) turn.push({ item, at });
    else {
      endTurn();
      messages.push(clientsItem(item));
    }
  }
  endTurn();
  return messages;
}

function assistantTurn(turn: readonly { item: unknown; at: number }[]): Message | undefined {
  const parts = turn.flatMap(({ item }) => readOutputItem(item));
  const seals = turn.flatMap(({ item, at }) => {
    const seal = asRecord(item).encrypted_content;
    return isSeal(seal) ? [readSeal(seal, `input[${at}].encrypted_content`)] : [];
  });
  if (seals.length === 0) return { role: "assistant", content: parts.length === 1 ? contentOf(parts) : parts };
  // A target of another format wrote this turn.
  const shown = parts.flatMap(({ native, ...part }): Part[] => ("text" in part && part.text === "" ? [] : [part]));
  const content = unseal(shown, seals.flat());
  return content.length > 0 ? { role: "assistant", content: contentOf(content) } : undefined;
}

function clientsItem(item: unknown): Message {
  const fields = asRecord(item);
  const { type, role, call_id: toolCallId } = fields;
  const isResult =
    (type === "function_call_output" || type === "custom_tool_call_output") && typeof toolCallId === "string";
  const isMessage =
    (type == null || type === "message") && (role === "user" || role === "system" || role === "developer");
  const given = isResult ? fields.output : fields.content;
  if (!(isResult || isMessage) || !(typeof given === "string" || Array.isArray(given))) {
    const name = type == null && role == null && fields.id ? "item_reference" : typeName(item);
    const stored = name === "item_reference" ? [name] : storedNames(item, name);
    return { role: "user", content: [marks.carry(item, { needs: [name], stored, spelling: { isItem: true } })] };
  }
  const content = typeof given === "string" ? given : contentOf(given.map((part) => readPart(part, "input_text")));
  const spelling = { isList: Array.isArray(given) || undefined };
  if (isResult) {
    const usual = { type: "function_call_output" };
    return {
      role: "tool",
      toolCallId,
      content,
      ...marks.split(fields, { taken: ["call_id", "output"], usual, spelling }),
    };
  }
  const common = role === "user" ? role : "system";
  return {
    role: common,
    content,
    ...marks.split(fields, { taken: ["content"], usual: { role: common }, label: "input", spelling }),
  };
}

function readPart(wire: unknown, textType: string): Part {
  const fields = asRecord(wire);
  const { type, text, refusal, image_url, file_url, file_data } = fields;
  const name = typeName(wire);
  const cache = isRecord(fields.prompt_cache_breakpoint) ? { cache: true as const } : undefined;
  const marked = (part: Part, key: string, usual: string, spelling?: Fields): Part => {
    const { native } = marks.split(fields, { taken: [key], usual: { type: usual }, label: name, spelling });
    const hints = native?.hints?.filter((hint) => !hint.endsWith(".prompt_cache_breakpoint"));
    const stored = part.type === "text" ? [] : storedNames(wire, name);
    return marks.add({ ...part, ...cache, ...(native && { native: { ...native, hints } }) }, { stored });
  };
  if (typeof text === "string" && /^(input_|output_|)text$/.test(String(type))) {
    return marked({ type: "text", text }, "text", textType, { isEmpty: text === "" || undefined });
  }
  if (type === "refusal" && typeof refusal === "string")
    return marked({ type: "text", text: refusal }, "refusal", textType, { key: "refusal" });
  if (type === "input_image" && isMediaUrl(image_url))
    return marked({ type: "image", url: image_url }, "image_url", type);
  const isInline = isMediaUrl(file_data) && file_data.startsWith("data:");
  const url = isInline ? file_data : isMediaUrl(file_url) && !file_url.startsWith("data:") ? file_url : undefined;
  if (type === "input_file" && url) return marked({ type: "file", url }, isInline ? "file_data" : "file_url", type);
  return marks.carry(wire, textType === "input_text" ? { needs: [name], stored: storedNames(wire, name) } : {});
}

/** One of the model's items, as parts. `idOf` gives a call its id. */
export function readOutputItem(item: unknown, idOf: (given: unknown) => string = (id) => asString(id) ?? ""): Part[] {
  const fields = asRecord(item);
  const { type, role, name, content } = fields;
  if ((type === "function_call" || type === "custom_tool_call") && typeof name === "string") {
    const call = readCall(fields, name, idOf(fields.call_id));
    if (call) return [call];
  }
  if (type === "reasoning" && [fields.summary, content].every((list) => list == null || isSections(list)))
    return readReasoning(fields);
  if (role === "assistant" && (type == null || type === "message")) {
    if (typeof content === "string") {
      return inItem(
        [{ type: "text", text: content }],
        marks.split(fields, { taken: ["content"], usual: { role }, spelling: { isEmpty: content === "" || undefined } })
          .native,
      );
    }
    const parts = asList(content).map((part) => readPart(part, "output_text"));
    if (parts.length > 0)
      return inItem(
        parts,
        marks.split(fields, { taken: ["content"], usual: { role }, spelling: { isList: true } }).native,
      );
  }
  const isHistory = type === "compaction";
  return [marks.carry(item, { spelling: { isItem: true }, ...(isHistory && { needs: [type] }) })];
}

/** The first part of an item carries what is left of the item, and the others say that they belong to it. */
function inItem(parts: readonly Part[], item: Native | undefined): Part[] {
  return parts.map((part, at) => {
    if (at > 0) return marks.add(part, { spelling: { joins: true } });
    return marks.add(part, { spelling: { item: item?.spelling }, fields: item?.fields && { [itemKey]: item.fields } });
  });
}

function isSections(list: unknown): boolean {
  return Array.isArray(list) && list.every((section) => isRecord(section) && typeof section.text === "string");
}

function readReasoning(item: Fields): Part[] {
  const keys = (["summary", "content"] as const).filter((key) => asList(item[key]).length > 0);
  const sections = keys.flatMap((key) =>
    asList(item[key]).map((section): Part => {
      const usual = { type: key === "summary" ? "summary_text" : "reasoning_text" };
      const mark = marks.split(asRecord(section), { taken: ["text"], usual, spelling: { section: key } });
      return { type: "reasoning", text: String(asRecord(section).text), ...mark };
    }),
  );
  const { native } = marks.split(item, { taken: ["type", ...keys], spelling: { isReasoning: true } });
  return inItem(sections.length > 0 ? sections : [{ type: "reasoning", text: "" }], native);
}

function readCall(item: Fields, name: string, id: string): Part | undefined {
  const isFreeForm = item.type === "custom_tool_call";
  const key = isFreeForm ? "input" : "arguments";
  const given = item[key];
  if (typeof given !== "string") return undefined;
  const isBlank = !isFreeForm && given.trim() === "";
  const mark = marks.split(item, {
    taken: ["type", "name", id === item.call_id ? "call_id" : "", isBlank ? "" : key],
    spelling: {
      as: isFreeForm ? "input" : isBlank ? "none" : undefined,
      madeUpId: id === item.call_id ? undefined : id,
    },
  });
  return {
    type: "tool-call",
    id,
    name,
    arguments: isFreeForm ? freeFormArguments(given) : isBlank ? "{}" : given,
    ...mark,
  };
}
