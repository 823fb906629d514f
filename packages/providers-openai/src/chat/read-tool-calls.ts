import { isRecord } from "@llayer/core/kit";
import { asRecord, asString, type ReplyWriter } from "@llayer/stream-normalizer";
import { parseIfJson, stringifyExact } from "@llayer/stream-normalizer/format";
import { keepOwnId } from "../own-id.js";

interface Fragment {
  readonly id: string | undefined;
  readonly name: string | undefined;
  readonly text: string;
  readonly hasIndex: boolean;
}

interface OpenCall extends Pick<Fragment, "id" | "name"> {
  readonly key: number;
  json: string;
}

interface ToolCallReader {
  read(fragment: unknown, isWhole: boolean): void;
  flush(): void;
}

/** Joins fragments by `index`, and copes with hosts that give every call the same index, or none, or say things twice. */
export function toolCallReader(reply: ReplyWriter): ToolCallReader {
  const byIndex = new Map<unknown, OpenCall>();
  const streamedById = new Map<string | undefined, OpenCall>();
  let callCount = 0;
  let lastIndex: unknown;
  /** A call that has only "{}" so far, which some hosts send before the real arguments. */
  let held: OpenCall | undefined;

  function flush(): void {
    if (held) reply.toolCall(held.key, { arguments: "{}" });
    held = undefined;
  }

  function callFor(fragment: Fragment, isWhole: boolean): OpenCall {
    const { id, name, text, hasIndex } = fragment;
    const named = id && (isWhole || !hasIndex) ? streamedById.get(id) : undefined;
    if (named && isWhole && named.json === text) return named;
    const known = isWhole ? undefined : (named ?? byIndex.get(lastIndex));
    if (known && !beginsAnother(known, fragment)) return known;
    const call = { key: callCount++, id, name, json: "" };
    byIndex.set(lastIndex, call);
    if (!isWhole) streamedById.set(id, call);
    return call;
  }

  function read(given: unknown, isWhole: boolean): void {
    const { index, id: givenId, function: called, extra_content } = asRecord(given);
    const id = asString(givenId) || undefined;
    const name = asString(asRecord(called).name);
    const written = asRecord(called).arguments;
    const text = (isRecord(written) ? stringifyExact(written) : asString(written)) ?? "";
    if (!id && !name && !text && !extra_content) return;

    lastIndex = index ?? lastIndex;
    const call = callFor({ id, name, text, hasIndex: typeof index === "number" }, isWhole);
    if (held !== call) flush();
    const isRepeat = (text === call.json || text === "{}") && isWholeObject(call.json);
    let piece = isRepeat || (held && text.trim() === "") ? "" : text;
    if (piece !== "") call.json = held ? piece : call.json + piece;
    if (piece !== "") held = call.json === "{}" && !isWhole ? call : undefined;
    if (held) piece = "";
    reply.toolCall(call.key, { id, name, arguments: piece });
    keepOwnId(reply, call.key, id);
    if (extra_content) reply.opaque("tool-call", call.key, { extra_content });
  }

  return { read, flush };
}

function beginsAnother(call: OpenCall, { id, name, text, hasIndex }: Fragment): boolean {
  if (!name) return false;
  const hasOtherName = Boolean(call.name) && name !== call.name;
  const isFinished = isWholeObject(call.json);
  // Some hosts say the name again in each fragment, with a new id or with none.
  if (!hasOtherName && !isFinished && call.json !== "") return false;
  if (id ? call.id !== undefined && id !== call.id : !hasIndex) return true;
  return (
    isFinished && (hasOtherName || (text.startsWith("{") && ![call.json, text].includes("{}") && text !== call.json))
  );
}

function isWholeObject(json: string): boolean {
  return json.endsWith("}") && isRecord(parseIfJson(json));
}
