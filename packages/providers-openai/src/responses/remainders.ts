import { asList, asRecord, type ReplyWriter } from "@llayer/stream-normalizer";
import type { Fields } from "@llayer/stream-normalizer/format";
import { formatName } from "./marks.js";

const partTypes = new Map<unknown, "text" | "reasoning" | "tool-call">([
  ["message", "text"],
  ["reasoning", "reasoning"],
  ["function_call", "tool-call"],
]);

/**
 * Puts citations on the text that they support, and each hosted tool's item beside the part that follows it, so that a
 * reply which is sent back is what the provider wrote.
 */
export function keepRemainders(
  reply: ReplyWriter,
  items: ReadonlyMap<number, Fields>,
  hosted: ReadonlySet<unknown>,
): void {
  let before: Fields[] = [];
  let keepOnLast: ((fields: Fields) => void) | undefined;
  for (const [index, item] of [...items].sort(([one], [other]) => one - other)) {
    const type = partTypes.get(item.type);
    if (hosted.has(item)) before.push(item);
    if (!type) continue;
    keepOnLast = (fields) => reply.remainder?.(type, index, formatName, fields);
    const annotations = asList(item.content).flatMap((part) => asList(asRecord(part).annotations));
    if (annotations.length > 0) keepOnLast({ annotations });
    if (hosted.size > 0) keepOnLast({ id: item.id, ...(before.length > 0 && { before }) });
    before = [];
  }
  if (before.length > 0) keepOnLast?.({ after: before });
}
