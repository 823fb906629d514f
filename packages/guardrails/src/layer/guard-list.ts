import { isRecord } from "@llayer/core/kit";
import type { Guard, InputGuard, OutputGuard } from "../guard.js";

export type Side = "input" | "output";

/** Gives every guard of a side the object form, and refuses one that would check nothing there. */
export function guardList(side: Side, guards: readonly (InputGuard | OutputGuard)[] = []): Guard[] {
  return Array.from(guards, (guard, index): Guard => {
    const place = `${side}[${index}]`;
    // The spread carries the marks of `reportOnly` and `failOpen`.
    if (typeof guard === "function") return { ...guard, name: guard.name || place, [side]: guard };
    if (!isRecord(guard) || typeof guard.name !== "string" || guard.name === "") {
      throw new TypeError(`guardrails: "${place}" must be a function, or a guard with a name.`);
    }
    const hooks = side === "input" ? [guard.input] : [guard.live, guard.output];
    if (!hooks.some((hook) => typeof hook === "function")) {
      throw new TypeError(`guardrails: "${place}" is ${guard.name}, which does not check ${side}.`);
    }
    return guard;
  });
}
