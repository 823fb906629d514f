import { Hono } from "hono";
import { z } from "zod";
import type { ApiKey, Database, Subject } from "../db/index.js";
import type { AdminDependencies, ErasedPart, ErasedParts } from "./contract.js";
import { download } from "./download.js";
import { bodyOf, label, queryOf } from "./input.js";

const subjectSchema = z.strictObject({ tenant: label(), user: label() });
const consentSchema = subjectSchema.extend({ granted: z.boolean() });

async function keysOf(database: Database, { tenant, user }: Subject): Promise<ApiKey[]> {
  return (await database.keys.list()).filter((key) => key.tenant === tenant && key.user === user);
}

/** One JSON object, whose calls are never all in memory. */
async function* userJson({ database, conversations }: AdminDependencies, subject: Subject): AsyncGenerator<string> {
  const head = {
    version: 1,
    ...subject,
    consent: (await database.privacy.getConsent(subject)) ?? null,
    keys: await keysOf(database, subject),
    conversations: (await conversations?.export(subject)) ?? [],
  };
  yield `${JSON.stringify(head).slice(0, -1)},"calls":[`;
  let separator = "";
  for await (const call of database.privacy.exportUser(subject)) {
    yield `${separator}\n${JSON.stringify(call)}`;
    separator = ",";
  }
  yield "]}\n";
}

/** Tries every part, whatever becomes of the others. */
async function erase(dependencies: AdminDependencies, subject: Subject): Promise<ErasedParts> {
  const { database, cache, conversations, forgetKey, onError } = dependencies;

  async function attempt(work: (() => Promise<Record<string, number> | undefined>) | undefined): Promise<ErasedPart> {
    if (!work) return { status: "not-kept" };
    try {
      const counts = await work();
      return { status: "erased", ...(counts && { counts }) };
    } catch (error) {
      onError?.(error);
      return { status: "failed" };
    }
  }

  async function eraseLedger(): Promise<Record<string, number>> {
    const keys = await keysOf(database, subject);
    try {
      return await database.privacy.eraseUser(subject);
    } finally {
      for (const { id } of keys) forgetKey(id);
    }
  }

  // The ledger goes first: it revokes the user's keys, which could otherwise fill the rest again.
  return {
    ledger: await attempt(eraseLedger),
    cache: await attempt(cache && (() => cache.invalidate({ user: subject.user }).then(() => undefined))),
    conversations: await attempt(
      conversations && (async () => ({ conversations: await conversations.erase(subject) })),
    ),
  };
}

/** Consent, export and erasure. A user is named in the query or the body, since any text can be a name. */
export function userRoutes(dependencies: AdminDependencies): Hono {
  const { database, onAction, onError } = dependencies;
  return new Hono()
    .get("/consent", async (context) => {
      const subject = queryOf(context, subjectSchema);
      return context.json((await database.privacy.getConsent(subject)) ?? { ...subject, granted: false });
    })
    .put("/consent", async (context) => {
      const { granted, ...subject } = await bodyOf(context, consentSchema);
      const consent = await database.privacy.setConsent(subject, granted);
      onAction?.("consent-set", { tenant: subject.tenant, granted });
      return context.json(consent);
    })
    .get("/users/export", (context) => {
      const subject = queryOf(context, subjectSchema);
      onAction?.("user-exported", { tenant: subject.tenant });
      const pieces = userJson(dependencies, subject);
      return download({ fileName: "user.json", mediaType: "application/json", pieces }, onError);
    })
    .post("/users/erase", async (context) => {
      const subject = await bodyOf(context, subjectSchema);
      const parts = await erase(dependencies, subject);
      const failed = Object.entries(parts).flatMap(([name, { status }]) => (status === "failed" ? [name] : []));
      onAction?.("user-erased", { tenant: subject.tenant, failed });
      if (failed.length === 0) return context.json({ ...subject, parts });
      const message = `The user's data may still be in: ${failed.join(", ")}. The log has the cause. Send this request again.`;
      return context.json({ ...subject, parts, error: { code: "erase-incomplete", message } }, 500);
    });
}
