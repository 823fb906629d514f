import type { Call, Complete } from "../../call.js";
import type { ChatRequest, Completion } from "../../chat.js";
import { abortable } from "../abort.js";
import { metered } from "../call-meter.js";
import { collectEvictors } from "../evictors.js";
import { extend } from "../extend.js";
import { hidePartial } from "./hide-partial.js";
import { scanEvents } from "./scan-events.js";
import { type ReplyScan, scanResult } from "./scan-result.js";

/**
 * Calls `next`, and passes its reply through rules, with the same result streamed or not. Text and tool arguments
 * stream live, apart from what is undecided. Objects, and calls that must be judged, go out only whole.
 * A reply that a rule blocks is evicted from any cache
 * beneath, and an error's `partial` holds only the text that was released.
 */
export async function scanReply(
  next: Complete,
  request: ChatRequest,
  call: Call | undefined,
  scan: ReplyScan,
): Promise<Completion> {
  const { onCached, evictAll } = collectEvictors(call);
  const live = call?.onEvent && scanEvents(call.onEvent, scan);
  let hasResult = false;
  try {
    const result = await metered(next)(
      request,
      live ? extend(call, { onCached, onEvent: live.onEvent }) : extend(call, { onCached }),
    );
    hasResult = true;
    live?.throwIfBlocked();
    const scanned = scanResult(result, scan);
    const pending = live?.finish("object" in scanned ? { type: "object", value: scanned.object } : undefined);
    if (pending) await abortable(pending, call?.signal);
    live?.stop();
    return scanned;
  } catch (error) {
    live?.stop();
    call?.signal?.throwIfAborted();
    const isBlocked = live?.isBlocked() || (hasResult && !live?.callerFailed());
    if (isBlocked) await abortable(evictAll(), call?.signal);
    live?.throwIfBlocked();
    hidePartial(error, live?.released());
    throw error;
  }
}
