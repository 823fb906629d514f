import { isRecord } from "@llayer/core/kit";
import { asRecord, asString, type ReplyWriter } from "@llayer/stream-normalizer";

/** Joins fragments by `index`, and copes with hosts that give every call the same index, or none. */
export function toolCallReader(reply: ReplyWriter): (fragment: unknown, isWhole: boolean) => void {
  const byIndex = new Map<unknown, { readonly key: number; readonly id: string | undefined }>();
  let callCount = 0;
  let lastIndex: unknown;

  return (fragment, isWhole) => {
    const { index, id: givenId, function: given, extra_content } = asRecord(fragment);
    const id = asString(givenId) || undefined;
    const name = asString(asRecord(given).name);
    const written = asRecord(given).arguments;
    const text = isRecord(written) ? JSON.stringify(written) : asString(written);
    if (!id && !name && !text && !extra_content) return;

    lastIndex = index ?? lastIndex;
    let call = byIndex.get(lastIndex);
    const isAnother = name && (id ? call?.id !== undefined && id !== call.id : typeof index !== "number");
    if (!call || isWhole || isAnother) {
      call = { key: callCount++, id };
      byIndex.set(lastIndex, call);
    }
    reply.toolCall(call.key, { id, name, arguments: text });
    if (extra_content) reply.opaque("tool-call", call.key, { extra_content });
  };
}
