import {
  type AnyLayer,
  type Call,
  type ChatRequest,
  type Complete,
  defineLayer,
  explain,
  type LimitCharge,
  type Usage,
} from "@llayer/core";
import { abortable, admittingExtraRequests, type CallMeter, isChatRequest, meterCall } from "@llayer/core/kit";
import { chargesOf, type Demand, type Quota, quotasOf } from "./charges.js";
import { demandOf, estimateChat, worstCaseOf } from "./demand.js";
import { checkLimits, checkRateLimitOptions, countsTokens, type RateLimitOptions } from "./options.js";
import { type Answer, reserver } from "./reserver.js";
import { topUps } from "./top-ups.js";
import { waitingRoom } from "./waiting.js";

/**
 * Holds calls to a number of requests or tokens in any stretch of time, for everyone or for each user, tenant or model.
 *
 * @example
 * const complete = rateLimit({ limits: [{ requests: 20, per: "minute", by: "user" }] })(openai());
 */
export function rateLimit<Req = ChatRequest>(options: RateLimitOptions<Req>): AnyLayer {
  checkRateLimitOptions(options);
  const { limits, estimate, chargeUnseen, strict, maxWaitMs = 0, maxQueue = 1_000 } = options;
  const fixed = typeof limits === "function" ? [] : quotasOf(checkLimits(limits));
  const room = waitingRoom(reserver(options), maxWaitMs, maxQueue);

  function quotasFor(request: Req, call: Call | undefined): readonly Quota<Req>[] {
    return typeof limits === "function" ? quotasOf(checkLimits(limits(request, call))) : fixed;
  }

  function settle(answer: Answer, charges: readonly LimitCharge[], tokens: number): void {
    const amount = Math.ceil(tokens);
    const pending = answer.settle(charges.map((charge) => (countsTokens(charge) ? { ...charge, amount } : charge)));
    // The caller does not wait for the store.
    if (pending) void pending.then(() => room.settled(charges));
    else room.settled(charges);
  }

  async function limit<Res>(
    next: Complete<Req, Res>,
    request: Req,
    given: Call | undefined,
    seesAttempts: boolean,
  ): Promise<Res> {
    let call = given;
    call?.signal?.throwIfAborted();
    const quotas = quotasFor(request, call);
    if (quotas.length === 0) return next(request, call);
    let demand: Demand | undefined;
    if (quotas.some((quota) => quota.isTokens)) {
      const input = estimate ? estimate(request) : estimateChat(request);
      demand = demandOf(request, typeof input === "number" ? input : await abortable(input, call?.signal));
    }
    const ifRunning = strict && demand && isChatRequest(request) ? worstCaseOf(request, demand) : undefined;
    const charges = chargesOf(quotas, demand, request, call);
    const asked = room.admit(charges, call);
    const answer = "then" in asked ? await asked : asked;
    if (seesAttempts)
      call = admittingExtraRequests(call, () =>
        room.admit(
          charges.filter((charge) => !countsTokens(charge)),
          given,
        ),
      );
    if (!demand) return next(request, call);

    const { input, output = 0 } = demand;
    const extra =
      ifRunning &&
      topUps(Math.ceil(input) + output, async (tokens, attempt) => {
        const tokenQuotas = quotas.filter((quota) => quota.isTokens);
        const more = chargesOf(tokenQuotas, { input: tokens, output: 0 }, request, given);
        const granted = await room.admit(more, attempt);
        return () => settle(granted, more, 0);
      });
    const admit =
      extra &&
      ((attempt: Call | undefined): Promise<void> | undefined => {
        const { inputTokens, outputTokens } = meter.tokens({ chargeUnseen, ifRunning });
        return extra.cover(inputTokens + outputTokens, attempt);
      });
    const meter: CallMeter = meterCall(request, call, () => input, room, admit);
    let usage: Usage | undefined;
    try {
      const result = await next(request, meter.call);
      usage = meter.succeeded(result);
      return result;
    } catch (error) {
      usage = meter.failed(error);
      throw error;
    } finally {
      const { inputTokens, outputTokens } = meter.tokens({ chargeUnseen });
      // For a request that is not a chat, `estimate` has already counted the output.
      settle(answer, charges, usage?.estimated && !isChatRequest(request) ? input : inputTokens + outputTokens);
      extra?.release();
    }
  }

  return defineLayer<AnyLayer>("rateLimit", <Actual, Res>(next: Complete<Actual, Res>): Complete<Actual, Res> => {
    // A budget may send a request twice. A limit above `retry` or a router counts calls, not the provider's requests.
    const { layers, targets } = explain(next);
    const seesAttempts = layers.includes("budget") && !layers.includes("retry") && !targets?.length;
    // `Req` is the user's word for what this layer will be given.
    return (request, call) =>
      limit(next as unknown as Complete<Req, Res>, request as unknown as Req, call, seesAttempts);
  });
}
