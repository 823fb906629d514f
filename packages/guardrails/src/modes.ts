import { isRecord } from "@llayer/core/kit";
import type { Check, Guard } from "./guard.js";

type Modes = Pick<Guard, "reportOnly" | "failOpen">;

/**
 * Makes a guard send a `flagged` note where it would have blocked or rewritten. It never holds a stream back.
 *
 * @example
 * guardrails({ input: [reportOnly(injection())] });
 */
export function reportOnly<Subject>(guard: Check<Subject>): Check<Subject>;
export function reportOnly(guard: Guard): Guard;
export function reportOnly(guard: Check<unknown> | Guard): Check<unknown> | Guard {
  return withMode("reportOnly", guard);
}

/**
 * Lets the call go on, with a `failed` note, when the guard itself fails.
 *
 * @example
 * guardrails({ input: [failOpen(moderation(openaiModeration()))] });
 */
export function failOpen<Subject>(guard: Check<Subject>): Check<Subject>;
export function failOpen(guard: Guard): Guard;
export function failOpen(guard: Check<unknown> | Guard): Check<unknown> | Guard {
  return withMode("failOpen", guard);
}

function withMode(mode: keyof Modes, guard: (Check<unknown> & Modes) | Guard): Check<unknown> | Guard {
  if (typeof guard === "function") {
    const copy: Check<unknown> = (subject, context) => guard(subject, context);
    Object.defineProperty(copy, "name", { value: guard.name });
    return Object.assign(copy, { reportOnly: guard.reportOnly, failOpen: guard.failOpen, [mode]: true });
  }
  if (!isRecord(guard)) throw new TypeError(`${mode} takes a guard, such as injection(), but got ${typeof guard}.`);
  // Inheriting keeps the methods of a guard that is a class instance, which a spread would lose.
  return Object.create(guard, { [mode]: { value: true, enumerable: true } });
}
