import type { Call, ChatRequest, Complete, Completion } from "@llayer/core";
import { abortable, collectEvictors, type ReplyScan, type ScanRule, scanReply } from "@llayer/core/kit";
import type { Guard, LiveCheck } from "../guard.js";
import { GuardFault, type Inspection } from "./inspection.js";

/** Runs a guard's own code, and gives `otherwise` if that fails and the call may go on. */
type Shield = <T>(work: () => T, otherwise: T) => T;

/** Checks the reply of `next` as it streams. */
export function liveStage(next: Complete, guard: Guard, inspection: Inspection): Complete {
  const shield: Shield = (work, otherwise) => {
    try {
      const result = work();
      if (result instanceof Promise) {
        result.catch(() => {}); // too late to matter, and it must not go unhandled
        throw new GuardFault("A live check cannot be async. Use the output hook.");
      }
      if (inspection.refusal) throw inspection.refusal;
      return result;
    } catch (error) {
      inspection.failed(guard, error);
      return otherwise;
    }
  };
  const check = shield(() => guard.live?.(inspection.contextOf(guard)), undefined);
  if (!check) return next;
  const scan = shieldedScan(check, shield);
  const end = (reply: Completion): void => {
    for (const choice of [reply, ...(reply.choices ?? [])]) shield(() => check.end?.(choice), undefined);
  };

  if (guard.reportOnly) {
    return async (request, call) => {
      const reply = await next(request, call);
      end(await scanReply(async () => reply, request, undefined, scan));
      return reply;
    };
  }
  const scanned: Complete =
    check.rules || check.checkToolCall ? (request, call) => scanReply(next, request, call, scan) : next;
  return check.end ? (request, call) => checkAtEnd(scanned, request, call, end) : scanned;
}

function shieldedScan(check: LiveCheck, shield: Shield): ReplyScan {
  const shielded = (rule: ScanRule): ScanRule => ({
    context: rule.context ?? 0,
    undecided: (text, from) => shield(() => rule.undecided(text, from), text.length),
    find: (text, from) => shield(() => rule.find(text, from), []),
    replace: (matched, match) => shield(() => rule.replace(matched, match), matched),
  });
  return {
    hides: true,
    rules: (channel) => shield(() => check.rules?.(channel).map(shielded) ?? [], []),
    ...(check.checkToolCall && {
      checkToolCall: (toolCall) => shield(() => check.checkToolCall?.(toolCall), undefined),
    }),
  };
}

async function checkAtEnd(
  next: Complete,
  request: ChatRequest,
  call: Call | undefined,
  end: (reply: Completion) => void,
): Promise<Completion> {
  const { onCached, evictAll } = collectEvictors(call);
  const reply = await next(request, { ...call, onCached });
  try {
    end(reply);
    return reply;
  } catch (error) {
    await abortable(evictAll(), call?.signal);
    throw error;
  }
}
