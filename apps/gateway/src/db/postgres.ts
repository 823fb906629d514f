import { Kysely, PostgresDialect, sql } from "kysely";
import type { Connection } from "./connection.js";
import type { Tables } from "./tables.js";

export async function connectPostgres(url: string, onError: (error: unknown) => void): Promise<Connection> {
  const { default: pg } = await import("pg");
  const types = new pg.TypeOverrides();
  types.setTypeParser(pg.types.builtins.INT8, Number);
  types.setTypeParser(pg.types.builtins.NUMERIC, Number);
  const pool = new pg.Pool({
    connectionString: url,
    types,
    connectionTimeoutMillis: 5_000,
    query_timeout: 30_000,
    // A gateway that freezes in the middle of a batch must not keep the others from the rollups.
    idle_in_transaction_session_timeout: 30_000,
    keepAlive: true,
    allowExitOnIdle: true,
  });
  pool.on("error", onError);
  // A connection that breaks while in use rejects its query, and also emits an event that would end the process.
  pool.on("connect", (client) => client.on("error", () => {}));
  const read = new Kysely<Tables>({ dialect: new PostgresDialect({ pool }) });
  return {
    dialect: "postgres",
    read,
    write: (work) => read.transaction().execute(work),
    elements: (json) => sql`jsonb_array_elements(${json}::jsonb)`,
    // Autovacuum reclaims deleted rows. The server's log and backups are out of a client's reach.
    scrub: async () => {},
    close: () => read.destroy(),
  };
}
