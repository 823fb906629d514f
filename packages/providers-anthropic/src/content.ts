import { asList, asRecord, asString, type ReplyWriter } from "@llayer/stream-normalizer";
import { jsonCompactor } from "@llayer/stream-normalizer/claude";
import { parseExact, stringifyExact } from "@llayer/stream-normalizer/format";
import { formatName } from "./format/marks.js";

export type Fields = Readonly<Record<string, unknown>>;

interface ContentReader {
  start(index: number, block: Fields): void;
  delta(index: number, delta: Fields): void;
  stop(index: number): void;
  whole(index: number, block: Fields): void;
  flush(): void;
}

interface OpenBlock {
  readonly fields: Record<string, unknown>;
  /** Set for a call that the caller is to run. */
  readonly compact?: (fragment: string) => string;
  json: string;
}

/** Reads content blocks. Those with no part of their own, such as a server tool's, ride on an empty text part. */
export function contentReader(reply: ReplyWriter): ContentReader {
  const open = new Map<number, OpenBlock>();
  const citations = new Map<number, unknown[]>();
  const signatures = new Map<number, string>();

  function cite(index: number, citation: unknown): void {
    const list = citations.get(index) ?? [];
    list.push(citation);
    citations.set(index, list);
  }

  function sign(index: number, fragment: unknown): void {
    const signature = (signatures.get(index) ?? "") + (asString(fragment) ?? "");
    if (signature === "") return;
    signatures.set(index, signature);
    reply.opaque("reasoning", index, { signature });
  }

  function start(index: number, block: Fields): void {
    if (block.type === "text") {
      reply.text(asString(block.text) ?? "", index);
      for (const citation of asList(block.citations)) cite(index, citation);
    } else if (block.type === "thinking") {
      reply.reasoning(asString(block.thinking) ?? "", index);
      sign(index, block.signature);
    } else if (block.type === "redacted_thinking") {
      reply.opaque("reasoning", index, { redacted: block.data });
    } else if (block.type === "tool_use") {
      reply.toolCall(index, { id: asString(block.id), name: asString(block.name) });
      const caller = asRecord(block.caller);
      // A call that belongs to a toolset, or was made by code that the server runs, must say so when it is sent back.
      const fields = {
        ...(caller.type !== undefined && caller.type !== "direct" && { caller }),
        ...(typeof block.toolset_name === "string" && { toolset_name: block.toolset_name }),
      };
      if (Object.keys(fields).length > 0) reply.opaque("tool-call", index, { fields });
      open.set(index, { fields: block, compact: jsonCompactor(), json: "" });
    } else open.set(index, { fields: { ...block }, json: "" });
  }

  function extend(index: number, block: OpenBlock, delta: Fields): void {
    const fragment = asString(delta.partial_json);
    if (fragment !== undefined) {
      block.json += fragment;
      if (block.compact) reply.toolCall(index, { arguments: block.compact(fragment) });
    } else if (!block.compact) {
      for (const [name, value] of Object.entries(delta)) {
        if (name !== "type" && typeof value === "string")
          block.fields[name] = (asString(block.fields[name]) ?? "") + value;
      }
    }
  }

  function stop(index: number): void {
    const block = open.get(index);
    if (!block) return;
    open.delete(index);
    const { fields, json, compact } = block;
    if (compact) {
      const hasInput = json === "" && Object.keys(asRecord(fields.input)).length > 0;
      if (hasInput) reply.toolCall(index, { arguments: stringifyExact(fields.input) });
      return;
    }
    try {
      if (json !== "") fields.input = parseExact(json);
    } catch {
      return; // cut off by the token limit, so it never ran
    }
    reply.opaque("text", index, { block: fields });
  }

  return {
    start,
    stop,
    whole(index, block) {
      start(index, block);
      stop(index);
    },
    delta(index, delta) {
      const block = open.get(index);
      if (block) extend(index, block, delta);
      else if (delta.type === "text_delta") reply.text(asString(delta.text) ?? "", index);
      else if (delta.type === "thinking_delta") reply.reasoning(asString(delta.thinking) ?? "", index);
      else if (delta.type === "signature_delta") sign(index, delta.signature);
      else if (delta.type === "citations_delta") cite(index, delta.citation);
    },
    flush() {
      for (const [index, list] of citations) reply.remainder?.("text", index, formatName, { citations: list });
      if (citations.size > 0) reply.providerData("citations", [...citations.values()].flat());
    },
  };
}
