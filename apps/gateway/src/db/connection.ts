import { type Kysely, type RawBuilder, sql } from "kysely";
import type { Tables } from "./tables.js";

export type Queries = Kysely<Tables>;

/** All that differs between SQLite and Postgres, the migrations aside. */
export interface Connection {
  readonly dialect: "sqlite" | "postgres";
  readonly read: Queries;
  /** Runs in one transaction. `work` must use only the queries that it is given. */
  write<T>(work: (queries: Queries) => Promise<T>): Promise<T>;
  /** The elements of a JSON array, as a table with the column `value`. */
  elements(json: string): RawBuilder<unknown>;
  /** Removes what deleted rows have left in the files, where that can be done. */
  scrub(): Promise<void>;
  close(): Promise<void>;
}

/**
 * Inserts rows, each an array in the order of `columns` (names and SQL types). They travel as one JSON parameter, which
 * is quicker than a parameter for each value, and meets no limit on their number.
 */
export function insertMany<Row>(
  connection: Connection,
  table: keyof Tables,
  columns: Readonly<Record<string, string>>,
  rows: readonly (readonly unknown[])[],
  onConflict: string,
): RawBuilder<Row> {
  const values = Object.values(columns).map((type, index) => `cast(value ->> ${index} as ${type})`);
  // SQLite needs the `where` to tell `on conflict` from a join.
  return sql<Row>`insert into ${sql.table(table)} (${sql.raw(Object.keys(columns).join())})
    select ${sql.raw(values.join())} from ${connection.elements(JSON.stringify(rows))}
    where true on conflict ${sql.raw(onConflict)}`;
}
