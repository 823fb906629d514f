import type { Connection } from "./connection.js";
import type { AuditTable } from "./types.js";

export function auditTable({ read, write }: Connection): AuditTable {
  return {
    async append(record) {
      const row = { at: Date.now(), record: JSON.stringify(record) };
      await write((queries) => queries.insertInto("audit").values(row).execute());
    },
    async list({ after = 0, limit = 1_000 } = {}) {
      const rows = await read
        .selectFrom("audit")
        .selectAll()
        .where("sequence", ">", after)
        .orderBy("sequence")
        .limit(limit)
        .execute();
      return rows.map((row) => ({ ...row, record: JSON.parse(row.record) }));
    },
  };
}
