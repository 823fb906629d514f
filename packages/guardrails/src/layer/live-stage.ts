import type { Call, ChatRequest, Complete, Completion } from "@llayer/core";
import {
  abortable,
  collectEvictors,
  type ReplyScan,
  refuseUnread,
  type ScanPass,
  type ScanRule,
  type Span,
  scanReply,
  scanText,
} from "@llayer/core/kit";
import type { Guard, LiveCheck } from "../guard.js";
import { asksForJson, inJson } from "./in-json.js";
import { GuardFault, type Inspection, type Look } from "./inspection.js";

/** Runs a guard's own code, and gives `otherwise` if that fails and the call may go on. */
type Shield = <T>(work: () => T, otherwise: T) => T;

const madeByRewrite = { reason: "Other guards' changes keep making text that it would change." };

function shieldOf(guard: Guard, inspection: Inspection): Shield {
  return (work, otherwise) => {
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
}

/** A guard's live check for one call, if it has one. */
export function openCheck(guard: Guard, inspection: Inspection): LiveCheck | undefined {
  return guard.live && shieldOf(guard, inspection)(() => guard.live?.(inspection.contextOf(guard)), undefined);
}

/** Checks the reply of `next` as it streams. */
export function liveStage(
  next: Complete,
  guard: Guard,
  check: LiveCheck,
  inspection: Inspection,
  look: Look,
): Complete {
  const shield = shieldOf(guard, inspection);
  const scan = shieldedScan(guard, check, inspection, look);
  const end = (reply: Completion): void => {
    if (look !== "first" && inspection.changes === 0) return;
    for (const choice of [reply, ...(reply.choices ?? [])]) shield(() => check.end?.(choice), undefined);
  };

  if (guard.reportOnly) {
    return async (request, call) => {
      const reply = await next(request, call);
      end(await scanReply(async () => reply, request, undefined, scan));
      return reply;
    };
  }
  const scanning: Complete = async (request, call) => {
    const { native } = request;
    if (check.checkToolCall && native) refuseUnread("guardrails", { native: { ...native, unread: native.unjudged } });
    return scanReply(next, request, call, scan);
  };
  const scanned = check.rules || check.checkToolCall ? scanning : next;
  return check.end ? (request, call) => checkAtEnd(scanned, request, call, end) : scanned;
}

function shieldedScan(guard: Guard, check: LiveCheck, inspection: Inspection, look: Look): ReplyScan {
  const shield = shieldOf(guard, inspection);
  const isJson = inspection.isParsed || asksForJson(inspection.request);

  function replace(rule: ScanRule, matched: string, match: Span): string {
    const replacement = rule.replace(matched, match);
    if (replacement === matched || guard.reportOnly) return replacement;
    // A rule that would change its own work again, as one that escapes "&" does, has had its turn.
    if (look !== "first" && scanText([rule], replacement) !== replacement) return matched;
    if (look === "last") inspection.contextOf(guard).block(madeByRewrite);
    inspection.changes++;
    return replacement;
  }

  const shielded = (rule: ScanRule): ScanRule => ({
    context: rule.context ?? 0,
    undecided: (text, from) => shield(() => rule.undecided(text, from), text.length),
    find: (text, from) => shield(() => rule.find(text, from), []),
    replace: (matched, match) => shield(() => replace(rule, matched, match), matched),
  });
  // A stream cannot tell whether a change is still to come, but the result can.
  const isIdle = (pass: ScanPass): boolean => look !== "first" && pass === "result" && inspection.changes === 0;
  return {
    hides: true,
    rules(channel, pass) {
      const rules = isIdle(pass) ? [] : shield(() => check.rules?.(channel).map(shielded) ?? [], []);
      return isJson && channel === "text" ? rules.map(inJson) : rules;
    },
    ...(check.checkToolCall && {
      checkToolCall(toolCall) {
        if (look === "first" || inspection.changes > 0) shield(() => check.checkToolCall?.(toolCall), undefined);
      },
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
