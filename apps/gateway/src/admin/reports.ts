import { Hono } from "hono";
import { z } from "zod";
import type { AuditTable } from "../db/index.js";
import type { AdminDependencies } from "./contract.js";
import { csvLines } from "./csv.js";
import { download } from "./download.js";
import { idOf, label, queryOf } from "./input.js";
import { checkOrder, rangeOf, rangeQuery } from "./range.js";
import { badRequest, notFound } from "./refusal.js";

const callsQuery = rangeQuery.extend({
  limit: z.coerce.number().int().min(1).max(1_000).optional(),
  cursor: label(1_000).optional(),
});

async function* auditLines(audit: AuditTable): AsyncGenerator<string> {
  for (let after: number | undefined = 0; after !== undefined; ) {
    const page: Awaited<ReturnType<AuditTable["list"]>> = await audit.list({ after });
    for (const { record } of page) yield `${JSON.stringify(record)}\n`;
    after = page.at(-1)?.sequence;
  }
}

/** What the ledger and the audit trail hold. */
export function reportRoutes({ database, onError }: AdminDependencies): Hono {
  const { reports, ledger } = database;
  // A report is still of use while writes fail; an export that lacks rows is not, and flushes for itself.
  const catchUp = (): Promise<void> => ledger.flush().catch((error: unknown) => onError?.(error));

  return new Hono()
    .get("/overview", async (context) => {
      const range = rangeOf(queryOf(context, rangeQuery));
      await catchUp();
      return context.json(await reports.overview(range));
    })
    .get("/calls", async (context) => {
      const { from = 0, to = Number.MAX_SAFE_INTEGER, ...page } = queryOf(context, callsQuery);
      checkOrder({ from, to });
      await catchUp();
      const found = await reports.calls({ from, to, ...page }).catch((error: unknown) => {
        // How the query layer refuses a cursor that it did not make.
        throw error instanceof RangeError ? badRequest(error.message) : error;
      });
      return context.json(found);
    })
    .get("/calls/:id", async (context) => {
      const id = idOf(context);
      await catchUp();
      const call = await reports.call(id);
      if (!call) throw notFound("No call has this id. It may have been erased, or be past the retention period.");
      return context.json<object>(call);
    })
    .get("/export/calls.csv", async (context) => {
      const range = rangeOf(queryOf(context, rangeQuery));
      await ledger.flush();
      const pieces = csvLines(reports.exportCalls(range));
      return download({ fileName: "calls.csv", mediaType: "text/csv", pieces }, onError);
    })
    .get("/export/audit.jsonl", (context) => {
      queryOf(context, z.strictObject({}));
      const pieces = auditLines(database.audit);
      return download({ fileName: "audit.jsonl", mediaType: "application/x-ndjson", pieces }, onError);
    });
}
