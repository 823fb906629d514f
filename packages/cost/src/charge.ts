import type { Call, ChatRequest, Complete, Completion, Note, Usage } from "@llayer/core";
import { type CallMeter, extend, meterCall, notify } from "@llayer/core/kit";
import { priceOf, unknown } from "./bill.js";
import type { PriceBook, RateCard } from "./prices.js";

/** What one attempt cost. */
export interface Charge {
  readonly model: string;
  readonly provider: string;
  /** US dollars. Absent means unknown, not free. */
  readonly usd?: number;
  readonly usage: Usage;
  /** The usage was counted by us, because the provider did not say. */
  readonly estimated: boolean;
  readonly failed: boolean;
}

interface Charging {
  /** The layer that sends the note. */
  readonly layer: string;
  readonly book: PriceBook;
  /** From `explain(next)`. */
  readonly provider: string | undefined;
  /** Prices the attempt where the book cannot. */
  readonly defaultCard?: RateCard | undefined;
  /** Hears of the attempt exactly once, before it settles, whatever its outcome. */
  readonly onCharge: (charge: Charge, meter: CallMeter) => void;
}

type Writable<T> = { -readonly [Name in keyof T]: T[Name] };

const nothingUsed: Usage = Object.freeze({ inputTokens: 0, outputTokens: 0 });

/** Makes one attempt, prices what it used, notes that unless a layer beneath has, and gives the result with its cost. */
export async function chargeAttempt(
  next: Complete,
  request: ChatRequest,
  call: Call | undefined,
  charging: Charging,
): Promise<Completion> {
  const meter = meterCall(request, call, undefined, charging.book);
  const onNote = call?.onNote;
  let isNoted = false;
  const beneath: Call | undefined =
    onNote &&
    extend(meter.call, {
      onNote(note: Note) {
        isNoted ||= note.type === "cost";
        return onNote(note);
      },
    });

  async function settle(usage: Usage | undefined, result?: Completion): Promise<Charge> {
    const provider = charging.provider ?? result?.provider ?? unknown;
    const model = (result?.model === unknown ? undefined : result?.model) || (request.model ?? unknown);
    const { book, defaultCard } = charging;
    const priced = usage && priceOf({ usage, result, provider, model, requested: request.model }, book, defaultCard);
    const usd = priced instanceof Promise ? await priced : usage ? priced : 0;
    const charge: Writable<Charge> = {
      model,
      provider,
      usage: usage ?? nothingUsed,
      estimated: usage?.estimated === true,
      failed: result === undefined,
    };
    if (usd !== undefined) charge.usd = usd;
    charging.onCharge(charge, meter);
    if (onNote && !isNoted) notify(onNote, { layer: charging.layer, type: "cost", ...charge });
    return charge;
  }

  let result: Completion;
  let hasStarted = false;
  try {
    call?.signal?.throwIfAborted();
    const admission = meter.admitted();
    if (admission) await admission;
    hasStarted = true;
    result = await next(request, beneath ?? meter.call);
  } catch (error) {
    await settle(hasStarted ? meter.failed(error) : meter.skipped());
    throw error;
  }
  const usage = meter.succeeded(result);
  const { usd } = await settle(usage, result);
  const priced: Writable<Completion> = extend(result, usd === undefined ? {} : { cost: usd });
  if (usage) priced.usage = usage;
  return priced;
}
