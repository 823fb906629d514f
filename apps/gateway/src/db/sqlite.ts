import { once } from "node:events";
import { closeSync, mkdirSync, openSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { Worker } from "node:worker_threads";
import { Kysely, type SqliteDatabase, SqliteDialect, type SqliteStatement, sql } from "kysely";
import type Libsql from "libsql";
import type { Connection, Queries } from "./connection.js";
import type { Tables } from "./tables.js";

const lockWaitMs = 5_000;

export async function connectSqlite(location: string): Promise<Connection> {
  const { default: Sqlite } = await import("libsql");
  const inMemory = location === ":memory:";
  const path = inMemory ? location : resolve(location);
  if (!inMemory) createPrivately(path);
  const file = new Sqlite(path);
  try {
    await configure(file);
  } catch (error) {
    file.close();
    throw error;
  }
  const read = new Kysely<Tables>({ dialect: new SqliteDialect({ database: forKysely(file) }) });

  // Writers wait here, since waiting for SQLite's own lock would block the thread.
  let lastWriter: Promise<unknown> = Promise.resolve();
  function inTurn<T>(work: () => Promise<T>): Promise<T> {
    const result = lastWriter.then(work);
    lastWriter = result.catch(() => {});
    return result;
  }

  return {
    dialect: "sqlite",
    read,
    write: (work) => inTurn(() => read.connection().execute((queries) => transact(queries, work))),
    elements: (json) => sql`json_each(${json})`,
    scrub: async () => (inMemory ? undefined : inTurn(() => rewrite(path))),
    close: () =>
      inTurn(async () => {
        file.exec("pragma wal_checkpoint(passive)");
        await read.destroy();
      }),
  };
}

/** SQLite gives its log the mode of the main file. */
function createPrivately(path: string): void {
  mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
  // Closing a descriptor drops all of the process's locks on that file, so one that exists is left alone.
  if (!statSync(path, { throwIfNoEntry: false })) closeSync(openSync(path, "a", 0o600));
}

async function configure(file: Libsql.Database): Promise<void> {
  file.exec(`pragma busy_timeout = ${lockWaitMs}`);
  const giveUpAt = Date.now() + lockWaitMs;
  for (;;) {
    try {
      file.exec("pragma journal_mode = wal");
      break;
    } catch (error) {
      // Changing the mode does not wait for another process that is changing it.
      if (!/locked|busy/i.test(String(error)) || Date.now() > giveUpAt) throw error;
      await sleep(20);
    }
  }
  file.exec("pragma synchronous = normal; pragma cache_size = -32000; pragma wal_autocheckpoint = 4000");
}

function forKysely(file: Libsql.Database): SqliteDatabase {
  // Values are always parameters, so there are only as many texts as the code has queries.
  const prepared = new Map<string, SqliteStatement>();
  function prepare(text: string): SqliteStatement {
    const statement = file.prepare(text);
    function use<T>(run: () => T): T {
      try {
        return run();
      } catch (error) {
        prepared.delete(text);
        throw error;
      }
    }
    const adapted: SqliteStatement = {
      reader: statement.columns().length > 0,
      all: (values) => use(() => statement.all(values)),
      run: (values) => use(() => statement.run(values)),
      iterate: (values) => statement.iterate(values),
    };
    prepared.set(text, adapted);
    return adapted;
  }
  return { prepare: (text) => prepared.get(text) ?? prepare(text), close: () => void file.close() };
}

async function transact<T>(queries: Queries, work: (queries: Queries) => Promise<T>): Promise<T> {
  // A plain `begin` fails without waiting where it reads first and another process writes meanwhile.
  await sql`begin immediate`.execute(queries);
  try {
    const result = await work(queries);
    await sql`commit`.execute(queries);
    return result;
  } catch (error) {
    // After some errors, a full disk among them, SQLite has already rolled back.
    await sql`rollback`.execute(queries).catch(() => {});
    throw error;
  }
}

const rewriter = `
  const { workerData } = require("node:worker_threads");
  import(workerData.driver).then(({ default: Sqlite }) => {
    const file = new Sqlite(workerData.path);
    try {
      file.exec("pragma busy_timeout = 30000; pragma temp_store = file; vacuum");
      const [{ busy }] = file.prepare("pragma wal_checkpoint(truncate)").all();
      if (busy) throw new Error("Another program is reading the database, so its log still holds erased rows. Erase again.");
    } finally {
      file.close();
    }
  });`;

/** Pages keep stale copies of the rows that moved out of them, so the file is rewritten, on another thread. */
async function rewrite(path: string): Promise<void> {
  const driver = pathToFileURL(createRequire(import.meta.url).resolve("libsql")).href;
  await once(new Worker(rewriter, { eval: true, execArgv: [], workerData: { driver, path } }), "exit");
}
