import type { ChatRequest } from "@llayer/core";
import { partsOf } from "@llayer/core/kit";
import { refuse } from "@llayer/stream-normalizer/format";

const mediaKey = /^((image|video|audio|file|document)_url|file_?[uU]ri)$/;
const remote = /^(https?:\/\/|data:|gs:\/\/|files\/)/i;

/**
 * Refuses media that a host of the operator's own might read from its disk. Media on the web have a common form, so
 * only the blocks that have none are searched.
 */
export function refuseLocalMedia({ messages }: ChatRequest): void {
  for (const { content } of messages) for (const { native } of partsOf(content)) search(native?.block, false);
}

function search(value: unknown, isMedia: boolean): void {
  if (typeof value !== "object" || value === null) return;
  for (const [name, inner] of Object.entries(value)) {
    const isAddress = mediaKey.test(name) || (isMedia && name === "url");
    if (isAddress && typeof inner === "string" && !remote.test(inner)) {
      refuse(name, "is not valid: expected an http, https, gs or data URL");
    }
    // What a model gave a tool is not fetched.
    if (name !== "input" && name !== "args") search(inner, isAddress || name === "source");
  }
}
