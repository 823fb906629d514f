import type { Message, Part } from "@llayer/core";
import { isRecord, partsOf, textOf } from "@llayer/core/kit";
import { asList, asRecord } from "@llayer/stream-normalizer";
import { contentOf, type Fields, parseIfJson, refuse, stringifyExact } from "@llayer/stream-normalizer/format";
import { asSpelt, inCamelCase } from "./key-case.js";
import { marks } from "./marks.js";
import { readPart, writeParts } from "./parts.js";

/** Under these keys a lone string is the whole result. Any other key says something about its value. */
const resultKeys = new Set(["output", "result", "return_value", "content", "response", "text", "error"]);

/** Calls may have no ids. A result then answers the oldest open call of its name. */
interface Pairing {
  call(given: unknown, name: string): string;
  result(given: unknown, name: string): string;
}

export function pairing(): Pairing {
  const open = new Map<string, string[]>();
  let count = 0;
  const isId = (given: unknown): given is string => typeof given === "string" && given !== "";
  return {
    call(given, name) {
      if (isId(given)) return given;
      const id = `call_${count++}`;
      const ids = open.get(name) ?? [];
      ids.push(id);
      open.set(name, ids);
      return id;
    },
    result: (given, name) => open.get(name)?.shift() ?? (isId(given) ? given : `call_${count++}`),
  };
}

/** A user's turn is one message for each function response, and one for each run of other parts. */
export function readTurn(turn: unknown, field: string, ids: Pairing, fixedRole?: "system"): Message[] {
  if (!isRecord(turn)) refuse(field, "is not valid: expected an object with parts");
  const role = fixedRole ?? (turn.role === "model" || turn.role === "assistant" ? "assistant" : "user");
  const parts = isRecord(turn.parts) ? [turn.parts] : asList(turn.parts);
  const runs: (Message | unknown[])[] = [];
  for (const part of parts) {
    const result = role === "user" ? readResult(part, ids) : undefined;
    const last = runs.at(-1);
    if (result) runs.push(result);
    else if (Array.isArray(last)) last.push(part);
    else runs.push([part]);
  }
  const usual = fixedRole ? {} : { role: role === "assistant" ? "model" : role };
  const spelling = { isOnePart: isRecord(turn.parts) || undefined, hasNoParts: parts.length === 0 || undefined };
  const rest = marks.split(turn, {
    taken: parts.length > 0 ? ["parts"] : [],
    usual,
    label: "contents",
    spelling,
  }).native;
  return (runs.length > 0 ? runs : [[]]).map((run, at) => {
    const message: Message = Array.isArray(run)
      ? { role, content: contentOf(run.map((part) => readPart(part, role !== "assistant", ids.call))) }
      : run;
    if (at > 0) return marks.add(message, { spelling: { joins: true } });
    const opens = { joins: message.role === "assistant" || fixedRole ? undefined : false, turn: rest?.spelling };
    return marks.add(message, {
      spelling: opens,
      fields: rest?.fields && { "(turn)": rest.fields },
      hints: rest?.hints,
    });
  });
}

function readResult(wire: unknown, ids: Pairing): Message | undefined {
  const { fields, snake } = inCamelCase(asRecord(wire), ["functionResponse"]);
  const { id, name, response, parts } = asRecord(fields.functionResponse);
  if (typeof name !== "string" || !isRecord(response)) return undefined;
  const toolCallId = ids.result(id, name);
  const [only, ...others] = Object.entries(response);
  const key =
    only && others.length === 0 && resultKeys.has(only[0]) && typeof only[1] === "string" ? only[0] : undefined;
  const text = key === undefined ? stringifyExact(response) : String(response[key]);
  const media = asList(parts).map((part) => readPart(part, true, ids.call));
  const isMedia = media.length > 0 && media.every((part) => part.type !== "text" || part.text === "");
  const mark = marks.split(fields, {
    taken: ["name", "response", id === toolCallId ? "id" : "", isMedia ? "parts" : ""].map(
      (inner) => `functionResponse.${inner}`,
    ),
    spelling: {
      snake,
      name,
      key,
      isJson: key === undefined || undefined,
      madeUpId: id === toolCallId ? undefined : toolCallId,
    },
  });
  const content = isMedia ? [{ type: "text", text } as const, ...media] : text;
  return { role: "tool", toolCallId, content, ...(key === "error" && { isError: true }), ...mark };
}

function writeResult(message: Message & { role: "tool" }, names: ReadonlyMap<string, string>): Fields {
  const mark = marks.of(message);
  const {
    snake,
    name = names.get(message.toolCallId),
    key = message.isError ? "error" : "output",
    isJson,
    madeUpId,
  } = mark?.spelling ?? {};
  const text = textOf(message.content);
  const json = isJson ? parseIfJson(text) : undefined;
  const media = writeParts(
    partsOf(message.content).flatMap((part): Part[] =>
      part.type !== "text" ? [part] : part.native?.block ? [{ ...part, text: "" }] : [],
    ),
  );
  const { "(turn)": _, ...fields } = mark?.fields ?? {};
  const functionResponse = {
    id: message.toolCallId === madeUpId ? undefined : message.toolCallId,
    name,
    response: isRecord(json) ? json : { [String(key)]: text },
    parts: media.length > 0 ? media : undefined,
  };
  return asSpelt(marks.join({ native: mark && { ...mark, fields } }, {}, { functionResponse }), snake);
}

/** Messages of one role, or those that are not the system's, as contents. */
export function writeTurns(messages: readonly Message[]): Fields[] {
  const turns: { first: Message; parts: unknown[] }[] = [];
  const names = new Map<string, string>();
  for (const [at, message] of messages.entries()) {
    for (const part of partsOf(message.content)) if (part.type === "tool-call") names.set(part.id, part.name);
    const parts = message.role === "tool" ? [writeResult(message, names)] : writeParts(partsOf(message.content));
    const before = messages[at - 1]?.role;
    const { joins = message.role === "system" || (before === "tool" && message.role === "tool") } =
      marks.spelling(message);
    const last = turns.at(-1);
    if (joins && last && (before === "assistant") === (message.role === "assistant")) last.parts.push(...parts);
    else turns.push({ first: message, parts });
  }
  return turns.map(({ first, parts }) => {
    const mark = marks.of(first);
    const spelling = asRecord(mark?.spelling?.turn);
    const usual = first.role === "system" ? {} : { role: first.role === "assistant" ? "model" : "user" };
    const written =
      spelling.isOnePart && parts.length === 1
        ? parts[0]
        : spelling.hasNoParts && parts.length === 0
          ? undefined
          : parts;
    return marks.join(
      { native: mark && { format: mark.format, spelling, fields: asRecord(mark.fields?.["(turn)"]) } },
      usual,
      { parts: written },
    );
  });
}
