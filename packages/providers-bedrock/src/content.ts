import { asList, asRecord, asString, type ReplyWriter } from "@llayer/stream-normalizer";
import { jsonCompactor } from "@llayer/stream-normalizer/claude";
import { stringifyExact } from "@llayer/stream-normalizer/format";

export type Fields = Readonly<Record<string, unknown>>;

interface ContentReader {
  start(index: number, block: Fields): void;
  delta(index: number, delta: Fields): void;
  whole(index: number, block: Fields): void;
  flush(): void;
}

/** Reads content blocks. Tools that the server ran are passed over. */
export function contentReader(reply: ReplyWriter): ContentReader {
  const calls = new Map<number, (fragment: string) => string>();
  const signatures = new Map<number, string>();
  const redactions = new Map<number, string>();
  const citations: unknown[] = [];

  function start(index: number, block: Fields): void {
    const call = asRecord(block.toolUse);
    if (!block.toolUse || call.type === "server_tool_use") return;
    calls.set(index, jsonCompactor());
    reply.toolCall(index, { id: asString(call.toolUseId), name: asString(call.name) });
  }

  function reason(index: number, { text, signature, redactedContent }: Fields): void {
    reply.reasoning(asString(text) ?? "", index);
    if (asString(signature))
      reply.opaque("reasoning", index, { signature: append(signatures, index, String(signature)) });
    const binary = binaryOf(redactedContent);
    if (binary) reply.opaque("reasoning", index, { redacted: btoa(append(redactions, index, binary)) });
  }

  function addArguments(index: number, fragment: string): void {
    const compact = calls.get(index);
    if (compact) reply.toolCall(index, { arguments: compact(fragment) });
  }

  return {
    start,
    delta(index, delta) {
      if (typeof delta.text === "string") reply.text(delta.text, index);
      else if (delta.reasoningContent) reason(index, asRecord(delta.reasoningContent));
      else if (delta.toolUse) addArguments(index, asString(asRecord(delta.toolUse).input) ?? "");
      else if (delta.citation) citations.push(delta.citation);
    },
    whole(index, block) {
      start(index, block);
      addArguments(index, stringifyExact(asRecord(block.toolUse).input ?? {}));
      const reasoning = asRecord(block.reasoningContent);
      reason(index, { ...asRecord(reasoning.reasoningText), redactedContent: reasoning.redactedContent });
      const cited = asRecord(block.citationsContent);
      for (const piece of [block, ...asList(cited.content)]) reply.text(asString(asRecord(piece).text) ?? "", index);
      for (const citation of asList(cited.citations)) citations.push(citation);
    },
    flush() {
      if (citations.length > 0) reply.providerData("citations", citations);
    },
  };
}

function append(texts: Map<number, string>, index: number, fragment: string): string {
  const text = (texts.get(index) ?? "") + fragment;
  texts.set(index, text);
  return text;
}

/** One character for each byte. Bytes are base64 on the wire, and an array from the AWS SDK. */
function binaryOf(bytes: unknown): string {
  if (typeof bytes === "string") return atob(bytes);
  return bytes instanceof Uint8Array ? Array.from(bytes, (byte) => String.fromCharCode(byte)).join("") : "";
}
