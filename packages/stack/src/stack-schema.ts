import { completion } from "@llayer/core";
import { isRecord } from "@llayer/core/kit";
import type { z } from "zod";
import { configShape } from "./schema/stack.js";
import { stack } from "./stack.js";

const standIn = { name: "check", targets: { complete: async () => completion("") } };
const refusal = /^stack: in "(?<place>[^"]+)", (?:[\w' ]+: )?(?<problem>.*)$/s;

/** Asks the layers themselves, by building a stack with this key alone, so that the schema cannot drift from them. */
function askLayers(key: string, value: unknown, context: z.RefinementCtx): void {
  // Layers of the user's own are left alone until there is something for them to wrap.
  if (value === undefined || key === "layers" || context.issues.length > 0) return;
  try {
    stack({ ...standIn, [key]: value });
  } catch (error) {
    const found = error instanceof TypeError ? refusal.exec(error.message)?.groups : undefined;
    if (!found?.place || !found.problem) throw error;
    const steps = found.place.split(/[.[\]]+/).filter(Boolean);
    const path = steps.slice(1).map((step) => (/^\d+$/.test(step) ? Number(step) : step));
    const options = path.reduce((inner: unknown, step) => Object(inner)[step], value);
    const [, option = "", rest = ""] = /^"(\w+)" (must .*)$/s.exec(found.problem) ?? [];
    const isOwn = isRecord(options) && option in options;
    context.addIssue({
      code: "custom",
      path: isOwn ? [...path, option] : path,
      message: isOwn ? rest : `is refused: ${found.problem}`,
    });
  }
}

const fields = Object.entries<z.ZodType>(configShape.shape).map(([key, field]) => [
  key,
  field.superRefine((value, context) => askLayers(key, value, context)),
]);

/**
 * The keys and values that `stack` takes, for a program whose own file holds them. Rules that join several keys, such
 * as the need for `targets` or `models`, are left to `stack`, so that the program can still add keys of its own.
 */
export const stackSchema = configShape.extend(Object.fromEntries(fields)) as unknown as typeof configShape; // the same keys and types
