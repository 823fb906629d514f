import type { Message, Part, ToolCall } from "@llayer/core";
import { partsOf } from "@llayer/core/kit";
import { asRecord, asString } from "@llayer/stream-normalizer";
import { carried, type Fields, freeFormInput, isPlainText, newId, without } from "@llayer/stream-normalizer/format";
import { formatName, itemKey, marks } from "./marks.js";
import { messageItem as newMessageItem, outputText } from "./translate.js";

/** `freeForm` names the tools whose calls hold text, for a call that came from elsewhere. */
export function writeInput(messages: readonly Message[], freeForm: ReadonlySet<string>): unknown[] {
  const freeFormCalls = new Set<string>();
  return messages.flatMap((message) => {
    const parts = partsOf(message.content);
    if (message.role === "assistant") {
      for (const part of parts) if (part.type === "tool-call" && freeForm.has(part.name)) freeFormCalls.add(part.id);
      return writeOutputItems(parts, false, freeForm);
    }
    const items = parts.filter((part) => marks.spelling(part).isItem).map((part) => carried(marks.of(part)));
    const own = parts.flatMap((part): Part[] =>
      !marks.spelling(part).isItem
        ? [part]
        : "text" in part && part.text !== ""
          ? [{ type: "text", text: part.text }]
          : [],
    );
    if (items.length > 0 && own.length === 0) return items;
    const [only] = own;
    const isText = !marks.spelling(message).isList && own.length === 1 && only && isPlainText(only);
    const content = isText ? only.text : own.flatMap((part) => writePart(part, "input_text"));
    if (message.role !== "tool") return [...items, marks.join(message, { role: message.role }, { content })];
    const type =
      freeFormCalls.has(message.toolCallId) && !marks.of(message) ? "custom_tool_call_output" : "function_call_output";
    return [marks.join(message, { type }, { call_id: message.toolCallId, output: content })];
  });
}

function writePart(part: Part, textType: string): unknown[] {
  const mark = marks.of(part);
  const own = withoutItem(part);
  if (part.type === "image")
    return [marks.join(own, { type: "input_image" }, { image_url: part.url, detail: part.detail })];
  if (part.type === "file")
    return [
      marks.join(own, { type: "input_file" }, { [part.url.startsWith("data:") ? "file_data" : "file_url"]: part.url }),
    ];
  if (part.type !== "text") return [];
  const text = { [asString(mark?.spelling?.key) ?? "text"]: part.text };
  if (mark?.block) return part.text === "" ? [carried(mark)] : [carried(mark), { type: textType, ...text }];
  return part.text === "" && !mark ? [] : [marks.join(own, { type: textType }, text)];
}

/** The item that a part opens, less its parts. */
function itemOf(part: Part, usual: Fields): Fields {
  const mark = marks.of(part);
  const native = {
    format: formatName,
    fields: asRecord(mark?.fields?.[itemKey]),
    spelling: asRecord(mark?.spelling?.item),
  };
  return marks.join({ native }, usual, {});
}

/** The model's parts as items: of a reply, or of a history. */
export function writeOutputItems(parts: readonly Part[], isReply: boolean, freeForm?: ReadonlySet<string>): unknown[] {
  const items: unknown[] = [];
  let open: { type: Part["type"]; item: Record<string, unknown> } | undefined;
  for (const part of parts) {
    const { isItem, joins, item, section } = marks.spelling(part);
    const { isList, isEmpty, isReasoning } = asRecord(item);
    const joined = joins && open && (open.type === "reasoning") === (part.type === "reasoning") ? open.item : undefined;
    if (!joined) open = undefined;
    if (part.type === "tool-call") items.push(writeCall(part, freeForm));
    else if (isItem) {
      items.push(carried(marks.of(part)));
      if ("text" in part && part.text !== "")
        items.push(...writeOutputItems([{ type: "text", text: part.text }], isReply));
    } else if (part.type === "reasoning") {
      if (!joined && !isReasoning) continue; // another format's, or a section whose item is gone
      open ??= { type: part.type, item: { ...itemOf(part, {}), type: "reasoning" } };
      if (!joined) items.push(open.item);
      const key = asString(section) ?? (part.text === "" ? undefined : "summary");
      if (key) append(open.item, key, [writeSection(part, key)]);
    } else if (joined) append(joined, "content", writePart(part, "output_text"));
    else if (isList || isEmpty || ("text" in part && part.text !== "")) {
      open = { type: part.type, item: messageItem(part, isReply) };
      items.push(open.item);
    }
  }
  return items;
}

/** In place, since an item may have thousands of parts. A list that is empty may be a mark's own, and is left alone. */
function append(item: Record<string, unknown>, key: string, more: readonly unknown[]): void {
  const list = item[key];
  if (Array.isArray(list) && list.length > 0) list.push(...more);
  else item[key] = [...more];
}

function withoutItem(part: Part): Pick<Part, "native"> {
  const mark = marks.of(part);
  return { native: mark && { ...mark, fields: without(mark.fields ?? {}, [itemKey]) } };
}

function messageItem(part: Part, isReply: boolean): Record<string, unknown> {
  const { isList } = asRecord(marks.spelling(part).item);
  const usual = { role: "assistant" };
  if (isList) return { ...itemOf(part, usual), content: writePart(part, "output_text") };
  const content = "text" in part ? part.text : "";
  // In a reply, text that a layer added needs all that a client expects of an item.
  if (isReply && !marks.of(part)) return { ...newMessageItem(newId("msg"), [outputText(content)]) };
  return { ...itemOf(part, usual), content };
}

function writeSection(part: Part & { text: string }, key: string): Fields {
  return marks.join(
    withoutItem(part),
    { type: key === "summary" ? "summary_text" : "reasoning_text" },
    { text: part.text },
  );
}

function writeCall(call: ToolCall, freeForm?: ReadonlySet<string>): Fields {
  const { as = freeForm?.has(call.name) && !marks.of(call) ? "input" : undefined, madeUpId } = marks.spelling(call);
  const common = { call_id: call.id === madeUpId ? undefined : call.id, name: call.name };
  if (as === "input")
    return marks.join(call, {}, { type: "custom_tool_call", ...common, input: freeFormInput(call.arguments) });
  const json = as === "none" && call.arguments === "{}" ? undefined : call.arguments;
  return marks.join(call, {}, { type: "function_call", ...common, arguments: json });
}
