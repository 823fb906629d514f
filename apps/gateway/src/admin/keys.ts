import { randomUUID } from "node:crypto";
import { Hono } from "hono";
import { z } from "zod";
import { isAddressRange } from "../api/addresses.js";
import type { AdminDependencies } from "./contract.js";
import { bodyOf, idOf, label } from "./input.js";
import { time } from "./range.js";
import { notFound, Refusal } from "./refusal.js";

const count = z.int().min(1).max(1e12);

const limit = z
  .strictObject({
    requests: count.optional(),
    tokens: count.optional(),
    per: z.enum(["second", "minute", "hour", "day", "month"]),
  })
  .refine(({ requests, tokens }) => (requests === undefined) !== (tokens === undefined), {
    error: 'give either "requests" or "tokens"',
  });

// An empty list is refused: it could be read as "none" or as "any".
const settings = z.strictObject({
  name: label(200),
  tenant: label().optional(),
  user: label().optional(),
  models: z.array(label()).min(1).max(100).optional(),
  limits: z.array(limit).max(10).optional(),
  budget: z.strictObject({ usd: z.number().min(1e-9).max(1e6), per: z.enum(["hour", "day", "month"]) }).optional(),
  addresses: z
    .array(z.string().refine(isAddressRange, { error: 'must be an address or a range, such as "10.0.0.0/8"' }))
    .min(1)
    .max(100)
    .optional(),
  expiresAt: time
    .refine((at) => at > Date.now(), { error: "is in the past (a number counts milliseconds)" })
    .optional(),
});

export function keyRoutes({ database: { keys }, forgetKey, onAction }: AdminDependencies): Hono {
  const unknownKey = (): Refusal => notFound("No key has this id. Use the id from the list of keys, not the secret.");

  return new Hono()
    .get("/keys", async (context) => context.json({ keys: await keys.list() }))
    .post("/keys", async (context) => {
      // Keys share cached answers only where the admin has put them in one tenant.
      const { tenant = `tenant-${randomUUID()}`, ...rest } = await bodyOf(context, settings);
      const issued = await keys.create({ ...rest, tenant });
      onAction?.("key-created", { keyId: issued.key.id });
      return context.json(issued, 201);
    })
    .post("/keys/:id/revoke", async (context) => {
      const key = await keys.revoke(idOf(context));
      if (!key) throw unknownKey();
      forgetKey(key.id);
      onAction?.("key-revoked", { keyId: key.id });
      return context.json({ key });
    })
    .post("/keys/:id/rotate", async (context) => {
      const id = idOf(context);
      const issued = await keys.rotate(id);
      if (!issued) {
        throw (await keys.get(id))
          ? new Refusal(409, "revoked", "This key is revoked. Create a new one.")
          : unknownKey();
      }
      forgetKey(id);
      onAction?.("key-rotated", { keyId: id });
      return context.json(issued);
    });
}
