import { type Audit, type AuditEntry, type AuditOptions, audit } from "@llayer/observability";
import type { AuditTable } from "../db/index.js";

/** With `resumes`, a restart goes on with the stored chain. Gateways that share a table each begin their own. */
export async function auditTrail(
  table: AuditTable,
  resumes: boolean,
  options: Pick<AuditOptions, "key" | "onAlert" | "onError">,
): Promise<Audit> {
  const last = resumes ? await lastEntry(table) : undefined;
  const after = last && { sequence: last.sequence, hash: last.hash };
  return audit({ ...options, after, write: (entry) => table.append(entry) });
}

/** The table reads forwards only, so this leaps ahead in steps that double, and then halve. */
async function lastEntry(table: AuditTable): Promise<AuditEntry | undefined> {
  let last: { sequence: number; record: unknown } | undefined;
  for (let leap = 1; leap >= 1; ) {
    const [row] = await table.list({ after: (last?.sequence ?? 0) + leap - 1, limit: 1 });
    last = row ?? last;
    leap = row ? leap * 2 : leap / 2;
  }
  return last?.record as AuditEntry | undefined; // only `audit` writes there
}
