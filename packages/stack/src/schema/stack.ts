import { z } from "zod";
import type { StackConfig, StackStores } from "../config.js";
import { guardrails } from "./guardrails.js";
import { attemptFields, dataFields, limitFields, moneyFields, requestDefaults, routingFields } from "./layers.js";
import { observerFields } from "./observers.js";
import { targets } from "./target.js";
import * as is from "./values.js";

type Shape = { [Name in keyof StackConfig]-?: z.ZodOptional<z.ZodType<StackConfig[Name], StackConfig[Name]>> };

/** The names and kinds of the options. Each layer has the last word on their values. */
export const configShape = is.options<StackConfig>({
  targets,
  models: z.record(is.text, targets),
  defaults: requestDefaults,
  layers: z.array(is.callback),
  name: is.text,
  stores: is.options<StackStores & { facts?: unknown; feedback?: unknown }>({
    cache: is.opaque,
    limits: is.opaque,
    budgets: is.opaque,
    breakers: is.opaque,
    flags: is.opaque,
    conversations: is.opaque,
    // No layer of a stack uses these, but `redisStores` gives them.
    facts: is.opaque,
    feedback: is.opaque,
  }),
  guardrails,
  ...observerFields,
  ...routingFields,
  ...limitFields,
  ...dataFields,
  ...attemptFields,
  ...moneyFields,
}) as unknown as z.ZodObject<Shape, z.core.$strict>; // `options` has matched the keys, and each field its documented type
