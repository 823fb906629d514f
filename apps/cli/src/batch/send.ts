import type { ChatRequest, Completion, Usage } from "@llayer/core";
import type { EvalCase } from "@llayer/evals";
import { type BatchOptions, batch } from "@llayer/workflows";
import type { RequestFor } from "../cases/requests.js";
import { messageOf } from "../command.js";
import { giveUp } from "../give-up.js";
import { progress } from "../progress.js";
import type { Session } from "../session.js";

export interface Tally {
  readonly answered: number;
  readonly resumed: number;
  readonly failed: number;
  readonly cutShort: number;
  readonly usage?: Usage | undefined;
  /** Null where the model's price is unknown. */
  readonly usd: number | null;
  /** The first few, in words. */
  readonly failures: readonly string[];
  /** Why the remaining items were not sent. */
  readonly stoppedBy: string | undefined;
}

interface Sending
  extends Pick<BatchOptions<ChatRequest>, "journal" | "version" | "concurrency" | "signal" | "metadata"> {
  readonly requestFor: RequestFor;
  onResult(item: EvalCase, result: PromiseSettledResult<Completion>, index: number): void;
}

const maxFailuresShown = 5;

/** Sends the items that the journal has no answer for. It keeps neither the requests nor the replies. */
export async function sendAll(
  items: readonly EvalCase[],
  session: Session,
  { requestFor, onResult, ...options }: Sending,
): Promise<Tally> {
  // Known by request alone, so that rows may be added, moved or renamed for free.
  async function* requests(): AsyncGenerator<ChatRequest> {
    for (const item of items) yield requestFor(item);
  }
  const refusals = giveUp();
  const failures: string[] = [];
  let cutShort = 0;
  const bar = progress("batch", items.length);
  const { resumed, failed, usage, cost } = await batch(requests(), refusals.watching(session.complete), {
    ...options,
    // The results mark a cut reply, and asking again would pay for the same cut.
    allow: ["cut"],
    onProgress: ({ done, failed }) => bar.update(done, failed > 0 ? `${failed} failed` : ""),
    onResult(result, index) {
      const item = items[index] as EvalCase; // one result for each item
      if (result.status === "fulfilled") cutShort += isCutShort(result.value) ? 1 : 0;
      else if (failures.length < maxFailuresShown && refusals.reason() === undefined) {
        failures.push(`Item ${item.id} failed: ${messageOf(result.reason)}`);
      }
      onResult(item, result, index);
    },
  }).finally(bar.close);
  // The session counts failed attempts too, but a model with no price must not look free.
  const usd = cost === undefined ? null : session.spentUsd();
  const answered = items.length - resumed - failed;
  return { answered, resumed, failed, cutShort, usage, usd, failures, stoppedBy: refusals.reason() };
}

function isCutShort({ finishReason }: Completion): boolean {
  return ["length", "content-filter", "refusal"].includes(finishReason);
}
