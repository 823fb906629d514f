import type { ToolCall } from "@llayer/core";
import { isRecord } from "@llayer/core/kit";
import type { Guard, GuardContext } from "../guard.js";

/** `true` allows any arguments, and `false` none. A function allows the call by returning `true`; a string is its reason not to. */
export type ToolRule =
  | boolean
  | ((args: Readonly<Record<string, unknown>>, context: GuardContext) => boolean | string)
  | { readonly "~standard": { readonly validate: (value: unknown) => unknown } };

function isSchema(rule: unknown): rule is Extract<ToolRule, { "~standard": unknown }> {
  // Some libraries' schemas are functions.
  return (typeof rule === "function" || isRecord(rule)) && "~standard" in rule;
}

function argumentsOf(call: ToolCall): unknown {
  try {
    return JSON.parse(call.arguments);
  } catch {
    return undefined;
  }
}

function faultOf(rule: ToolRule, call: ToolCall, context: GuardContext): string | undefined {
  // The name of a tool that is not listed is the model's own text, so it is not quoted.
  if (typeof rule === "boolean") return rule ? undefined : "The reply calls a tool that is not allowed.";
  const args = argumentsOf(call);
  if (!isRecord(args)) return `The arguments of "${call.name}" are not a JSON object.`;
  const outcome: unknown = isSchema(rule) ? rule["~standard"].validate(args) : rule(args, context);
  if (outcome instanceof Promise) {
    outcome.catch(() => {});
    throw new TypeError(`allowedTools: the check of "${call.name}" must not be async. Use an output guard function.`);
  }
  if (isSchema(rule) ? isRecord(outcome) && !outcome.issues : outcome === true) return undefined;
  return typeof outcome === "string" && outcome !== "" ? outcome : `The arguments of "${call.name}" are not allowed.`;
}

/**
 * Blocks a call to a tool that is not listed, or whose arguments fail a function or a Standard Schema.
 *
 * @example
 * guardrails({ output: [allowedTools({ search: true, refund: ({ usd }) => typeof usd === "number" && usd <= 50 })] });
 */
export function allowedTools(tools: Readonly<Record<string, ToolRule>>): Guard {
  if (!isRecord(tools)) throw new TypeError("allowedTools: give an object of tool names, such as { search: true }.");
  const rules = new Map(Object.entries(tools));
  for (const [name, rule] of rules) {
    if (typeof rule === "boolean" || typeof rule === "function" || isSchema(rule)) continue;
    throw new TypeError(`allowedTools: "${name}" must be true, false, a function or a Standard Schema.`);
  }
  return {
    name: "allowedTools",
    live: (context) => ({
      checkToolCall(call) {
        const reason = faultOf(rules.get(call.name) ?? false, call, context);
        if (reason) context.block({ reason });
      },
    }),
  };
}
