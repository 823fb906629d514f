import { isRecord } from "@llayer/core/kit";
import { z } from "zod";

/** Has a schema for every option, so that an option added to a layer and not here fails to compile. */
type Fields<Options> = { readonly [Name in keyof Options]-?: z.ZodType };

function kind(expected: string, test: (value: unknown) => boolean): z.ZodType {
  return z.custom(test, { error: `must be ${expected}`, params: { isKind: true } });
}

export const text = z.string().min(1);
export const texts = z.array(text);
export const flag = z.boolean();
export const count = z.int().min(1);
export const countOrZero = z.int().min(0);
export const amount = z.number().min(0);
export const share = amount.max(1);
export const milliseconds = amount.max(2 ** 31 - 1);
export const callback = kind("a function", (value) => typeof value === "function");
export const pattern = kind("a regular expression", (value) => value instanceof RegExp);
/** An object that passes as it is, such as a store. */
export const opaque = kind("an object", isRecord);
export const by = z.union([text, callback]);
export const period = z.enum(["second", "minute", "hour", "day", "month"]);
export const storePolicy = z.enum(["local", "allow", "refuse"]);
export const off = z.literal(false);

export function orFunction(schema: z.ZodType): z.ZodType {
  return z.union([schema, callback]);
}

/** An object with these keys and no others, all optional but the `required`. */
export function options<Options>(fields: Fields<Options>, ...required: (keyof Options)[]): z.ZodObject {
  const needed: readonly PropertyKey[] = required;
  const entries = Object.entries<z.ZodType>(fields);
  return z.strictObject(
    Object.fromEntries(entries.map(([name, field]) => [name, needed.includes(name) ? field : field.optional()])),
  );
}

/** A layer's options or `false`, and `true` too where no option is required. */
export function layer<Options>(fields: Fields<Options>, ...required: (keyof Options)[]): z.ZodType {
  return z.union([options<Options>(fields, ...required), required.length > 0 ? off : flag]);
}
