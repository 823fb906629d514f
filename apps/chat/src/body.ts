import type { Context } from "hono";
import { HTTPException } from "hono/http-exception";
import { z } from "zod";

export const maxMessageLength = 8_000;

const sessionId = z.string().regex(/^[\w-]{1,128}$/, "must be 1 to 128 letters, digits, - or _");
const message = z.string().max(maxMessageLength).regex(/\S/, "must not be empty");
const fault = z.enum(["rate-limit", "outage", "stall", "cut", "drop"]).optional();

export const chatBody = z.strictObject({ sessionId: sessionId.optional(), message, fault });
export const regenerateBody = z.strictObject({ fault });

export function refuse(reason: string): never {
  throw new HTTPException(400, { message: reason });
}

function check<T>(schema: z.ZodType<T>, value: unknown): T {
  const { data, error } = schema.safeParse(value);
  if (!error) return data;
  return refuse(error.issues.map(({ path, message }) => `${path.join(".") || "body"}: ${message}`).join("; "));
}

export async function readBody<T>(context: Context, schema: z.ZodType<T>): Promise<T> {
  // Another site's page cannot send this type without a preflight, which is never granted.
  if (!/^application\/json\s*(;|$)/i.test(context.req.header("content-type") ?? "")) {
    refuse("Send JSON, with content-type: application/json.");
  }
  return check(schema, await context.req.json().catch(() => refuse("The body is not valid JSON.")));
}

const path = z.object({ sessionId });

export function readSessionId(context: Context): string {
  return check(path, context.req.param()).sessionId;
}
