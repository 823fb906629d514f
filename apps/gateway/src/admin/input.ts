import { decodeText } from "@llayer/core/kit";
import type { Context } from "hono";
import { z } from "zod";
import { badRequest, Refusal } from "./refusal.js";

const maxBodyBytes = 64 * 1024;
const maxBodyMs = 5_000;
const maxIssuesShown = 5;
const maxIssueLength = 200;

/** Postgres cannot hold a NUL, and no database gives back half of a surrogate pair. */
export function label(maxLength = 256): z.ZodString {
  return z
    .string()
    .min(1)
    .max(maxLength)
    .regex(/^[^\0\p{Cs}]*$/u, "must be well-formed text with no NUL");
}

export function queryOf<Value>(context: Context, schema: z.ZodType<Value>): Value {
  const repeated = Object.entries(context.req.queries()).find(([, values]) => values.length > 1);
  if (repeated) throw badRequest(`The query gives "${repeated[0].slice(0, maxIssueLength)}" twice. Give it once.`);
  return checked("query", schema, context.req.query());
}

export function idOf(context: Context): string {
  return checked("id", label(), context.req.param("id"));
}

export async function bodyOf<Value>(context: Context, schema: z.ZodType<Value>): Promise<Value> {
  return checked("body", schema, parseJson(await readBytes(context.req.raw)));
}

function checked<Value>(what: string, schema: z.ZodType<Value>, input: unknown): Value {
  const result = schema.safeParse(input);
  if (result.success) return result.data;
  const issues = result.error.issues
    .slice(0, maxIssuesShown)
    .map(({ path, message }) => (path.length > 0 ? `${path.join(".")}: ${message}` : message).slice(0, maxIssueLength));
  throw badRequest(`The ${what} is not valid. ${issues.join("; ")}`);
}

function parseJson(bytes: Uint8Array): unknown {
  try {
    return JSON.parse(decodeText(bytes));
  } catch {
    throw badRequest("The body is not JSON. Send one JSON object, in UTF-8.");
  }
}

async function readBytes(request: Request): Promise<Uint8Array> {
  const tooLarge = (): Refusal => new Refusal(413, "too-large", `The body is over ${maxBodyBytes} bytes.`);
  if (Number(request.headers.get("content-length")) > maxBodyBytes) throw tooLarge();
  const reader = request.body?.getReader();
  if (!reader) return new Uint8Array();

  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<never>((_, reject) => {
    const message = `The body did not arrive within ${maxBodyMs} ms.`;
    timer = setTimeout(() => reject(new Refusal(408, "too-slow", message)), maxBodyMs);
  });
  const chunks: Uint8Array[] = [];
  try {
    for (let size = 0; size <= maxBodyBytes; ) {
      const { done, value } = await Promise.race([reader.read(), late]);
      if (done) return Buffer.concat(chunks);
      chunks.push(value);
      size += value.length;
    }
    throw tooLarge();
  } catch (error) {
    throw error instanceof Refusal ? error : badRequest("The body was cut short.");
  } finally {
    clearTimeout(timer);
    // Cancelling would close the socket before the refusal is written.
    reader.releaseLock();
  }
}
