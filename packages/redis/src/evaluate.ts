import { createHash } from "node:crypto";
import type { Client } from "./connection.js";
import type { Operation } from "./script.js";

const digests = new Map<string, string>();

/**
 * ioredis sends unanswered commands again after it reconnects, and none can be withdrawn. But it reads a Buffer anew
 * each time, so every script's first argument is one byte that says whether it is still wanted.
 */
interface Fuse {
  readonly byte: Buffer;
  disarm(): void;
}

export function armedFuse(): Fuse {
  const byte = Buffer.from("1");
  return { byte, disarm: () => void byte.write("0") };
}

/** Runs the script by its digest, and by its text where the server does not know it. */
export async function evaluate(client: Client, operation: Operation, fuse: Fuse): Promise<readonly string[]> {
  const { script, name, keys, input = {}, payload = "" } = operation;
  const args = [...keys, fuse.byte, name, JSON.stringify(input), payload];
  let reply: unknown;
  try {
    reply = await client.evalsha(digestOf(script), keys.length, ...args);
  } catch (error) {
    if (!(error instanceof Error && error.message.startsWith("NOSCRIPT"))) throw error;
    reply = await client.eval(script, keys.length, ...args);
  }
  return reply as string[]; // every script gives a list of strings
}

function digestOf(script: string): string {
  const digest = digests.get(script) ?? createHash("sha1").update(script).digest("hex");
  digests.set(script, digest);
  return digest;
}
