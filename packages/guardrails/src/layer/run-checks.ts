import type { ChatRequest, Completion } from "@llayer/core";
import { abortable, isChatRequest, isCompletion, isRecord, textOf } from "@llayer/core/kit";
import type { Check, Guard } from "../guard.js";
import { GuardFault, type Inspection } from "./inspection.js";

/** What differs between checking a request and checking a reply. */
interface Subjects<Subject> {
  hookOf(guard: Guard): Check<Subject> | undefined;
  /** Vets what a guard wants in place of `old`. */
  readRewrite(value: unknown, old: Subject): Subject;
  adopt?(value: Subject, inspection: Inspection): void;
}

export const requests: Subjects<ChatRequest> = {
  hookOf: (guard) => guard.input,
  readRewrite(value) {
    if (!isChatRequest(value)) throw new GuardFault("Its rewrite is not a chat request.");
    return value;
  },
  adopt(value, inspection) {
    inspection.adopt(value);
  },
};

export const replies: Subjects<Completion> = {
  hookOf: (guard) => guard.output,
  readRewrite(value, old) {
    if (!isCompletion(value) || !agreesWithParts(value)) {
      throw new GuardFault("Its rewrite is not a completion that agrees with its parts. Make it with completion().");
    }
    // The provider's extras may repeat what was taken out.
    const { native } = value;
    const kept = native?.fields && native === old.native ? { ...value, native: { ...native, fields: {} } } : value;
    const { providerData, ...rest } = kept;
    return providerData === old.providerData ? rest : kept;
  },
};

function agreesWithParts({ parts, text, toolCalls }: Completion): boolean {
  const calls = parts.filter((part) => part.type === "tool-call");
  return text === textOf(parts) && JSON.stringify(calls) === JSON.stringify(toolCalls);
}

/** Runs guards in order, each on what the last one left. There is no promise until a guard gives one. */
export function runChecks<Subject>(
  subjects: Subjects<Subject>,
  guards: readonly Guard[],
  first: Subject,
  inspection: Inspection,
): Subject | Promise<Subject> {
  let subject = first;
  for (const [index, guard] of guards.entries()) {
    try {
      const answer = subjects.hookOf(guard)?.call(guard, subject, inspection.contextOf(guard));
      if (isThenable(answer)) {
        return abortable(answer, inspection.call?.signal)
          .then((verdict) => obey(subjects, guard, verdict, subject, inspection))
          .catch((error: unknown) => {
            inspection.failed(guard, error);
            return subject;
          })
          .then((checked) => runChecks(subjects, guards.slice(index + 1), checked, inspection));
      }
      subject = obey(subjects, guard, answer, subject, inspection);
    } catch (error) {
      inspection.failed(guard, error);
    }
  }
  return subject;
}

function isThenable(value: unknown): value is PromiseLike<unknown> {
  return isRecord(value) && typeof value.then === "function";
}

function obey<Subject>(
  subjects: Subjects<Subject>,
  guard: Guard,
  verdict: unknown,
  subject: Subject,
  inspection: Inspection,
): Subject {
  if (verdict === undefined) return subject;
  const { action, reason, risk, value } = isRecord(verdict) ? verdict : ({} as Record<string, unknown>);
  if (typeof reason !== "string" || (action !== "block" && action !== "flag" && action !== "rewrite")) {
    throw new GuardFault('It must give nothing, or { action: "block" | "rewrite" | "flag", reason }.');
  }
  const finding = typeof risk === "number" ? { reason, risk } : { reason };
  const context = inspection.contextOf(guard);
  if (action !== "rewrite") {
    context[action](finding);
    return subject;
  }
  const rewritten = subjects.readRewrite(value, subject);
  context.rewrote(finding);
  if (guard.reportOnly) return subject;
  subjects.adopt?.(rewritten, inspection);
  return rewritten;
}
