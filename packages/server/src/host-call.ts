import type { Call } from "@llayer/core";
import { isRecord } from "@llayer/core/kit";

/**
 * Bun, Deno and workerd pass a second argument of their own, and workerd's holds secrets. So only fields that a host
 * may set are taken, and only where they have the right type.
 */
export function hostCall(request: Request, given: unknown): Call {
  const { signal, metadata, onNote, fresh } = isRecord(given) ? given : {};
  return {
    // `request.signal` is read last because some servers build it on first use, at a cost.
    signal: signal instanceof AbortSignal ? signal : request.signal,
    metadata: isRecord(metadata) ? stringsOf(metadata) : undefined,
    onNote: typeof onNote === "function" ? (note) => onNote(note) : undefined,
    fresh: fresh === true || undefined,
  };
}

function stringsOf(record: Record<string, unknown>): Record<string, string> {
  const strings: Record<string, string> = {};
  for (const [name, value] of Object.entries(record)) if (typeof value === "string") strings[name] = value;
  return strings;
}
