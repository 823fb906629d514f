import { notify } from "@llayer/core/kit";
import { auditTable } from "./audit.js";
import { savedBudgets } from "./budgets.js";
import type { Connection } from "./connection.js";
import { flagTable } from "./flags.js";
import { keyTable } from "./keys.js";
import { ledgerWriter } from "./ledger.js";
import { migrate } from "./migrations.js";
import { connectPostgres } from "./postgres.js";
import { privacyOf } from "./privacy.js";
import { reportsOf } from "./reports.js";
import { adminCredential } from "./settings.js";
import { connectSqlite } from "./sqlite.js";
import type { Database, DatabaseOptions } from "./types.js";

/** Opens a SQLite file (made if missing), `:memory:` or a `postgres://` URL, and brings its tables up to date. */
export async function openDatabase(location: string, options: DatabaseOptions = {}): Promise<Database> {
  // Other tools take "sqlite:path", which as a path would make a folder of that name.
  const scheme = /^(sqlite(?=:)|[a-z][a-z\d+.-]+(?=:\/\/))/i.exec(location)?.[1]?.toLowerCase();
  const isPostgres = scheme === "postgres" || scheme === "postgresql";
  if (location === "" || (scheme && !isPostgres)) {
    const got = scheme ? `a ${scheme}:// URL` : "nothing";
    throw new TypeError(`The database must be a file's path or a postgres:// URL. Got ${got}.`);
  }
  const onError = (error: unknown): void => notify(options.onError, error);
  let connection: Connection | undefined;
  try {
    connection = await (isPostgres ? connectPostgres(location, onError) : connectSqlite(location));
    await migrate(connection);
    return await assemble(connection, { onError, maxQueuedRows: options.maxQueuedRows ?? 100_000 });
  } catch (error) {
    await connection?.close().catch(() => {});
    // The URL holds a password, and so may a driver's error about it.
    throw new Error(
      `Cannot open ${isPostgres ? "the Postgres database" : `the database ${location}`}: ${reasonOf(error)}`,
    );
  }
}

async function assemble(connection: Connection, options: Required<DatabaseOptions>): Promise<Database> {
  const budgets = await savedBudgets(connection, () => ledger.flushSoon());
  const ledger = ledgerWriter(connection, budgets.save, options);
  let closing: Promise<void> | undefined;

  async function close(): Promise<void> {
    try {
      await ledger.drain();
    } catch (cause) {
      const lost = `${ledger.status().queued} ledger rows and the latest spend`;
      throw new Error(`The database closed without ${lost}: ${reasonOf(cause)}`, { cause });
    } finally {
      await connection.close();
    }
  }

  return {
    dialect: connection.dialect,
    keys: keyTable(connection),
    ledger,
    reports: reportsOf(connection.read),
    privacy: privacyOf(connection, ledger),
    admin: adminCredential(connection),
    audit: auditTable(connection),
    flags: flagTable(connection),
    budgets: budgets.store,
    ping: async () => void (await connection.read.selectFrom("migrations").select("version").execute()),
    close: () => (closing ??= close()),
  };
}

function reasonOf(error: unknown): string {
  if (error instanceof AggregateError) return reasonOf(error.errors[0]);
  return error instanceof Error ? error.message : String(error);
}
