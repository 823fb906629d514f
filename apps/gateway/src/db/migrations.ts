import { sql } from "kysely";
import type { Connection } from "./connection.js";

type Migration = (dialect: Connection["dialect"]) => readonly string[];

const appendOnly = "The audit table is append-only.";

/** A migration's number is its place, from 1. One that has been released is never edited: add another. */
const migrations: readonly Migration[] = [
  (dialect) => [
    `create table api_keys (id text primary key, hash text not null unique, prefix text not null, name text not null,
      tenant text not null, user_id text, rules text not null, created_at bigint not null, rotated_at bigint,
      revoked_at bigint)`,
    `create table calls (id text primary key, at bigint not null, key_id text not null, tenant text not null,
      user_id text, feature text, prompt_name text, prompt_version text, model text, provider text,
      input_tokens bigint, output_tokens bigint, cost_nanos bigint, attempts bigint not null,
      latency_ms bigint not null, first_token_ms bigint, cached integer not null, saved_nanos bigint,
      outcome text not null, timeline text, prompt_text text, reply_text text)`,
    "create index calls_by_time on calls (at, id)",
    "create index calls_by_user on calls (tenant, user_id, at) where user_id is not null",
    `create table rollups (step_ms bigint not null, dimension text not null, at bigint not null, name text not null,
      calls numeric not null, errors numeric not null, cost_nanos numeric not null, unpriced numeric not null,
      input_tokens numeric not null, output_tokens numeric not null, cache_hits numeric not null,
      saved_nanos numeric not null, primary key (step_ms, dimension, at, name))
      ${dialect === "sqlite" ? "without rowid" : "with (fillfactor = 80)"}`,
    `create table consents (tenant text not null, user_id text not null, granted integer not null,
      at bigint not null, primary key (tenant, user_id))`,
    "create table settings (name text primary key, value text not null)",
    "create table flags (name text not null, flag text not null, value text not null, primary key (name, flag))",
    `create table budget_spend (counter text not null, resets_at bigint not null, spent_nanos numeric not null,
      primary key (resets_at, counter))`,
    `create table audit (sequence ${dialect === "sqlite" ? "integer" : "bigserial"} primary key, at bigint not null,
      record text not null)`,
    ...(dialect === "sqlite"
      ? ["update", "delete"].map(
          (change) =>
            `create trigger audit_no_${change} before ${change} on audit begin select raise(abort, '${appendOnly}'); end`,
        )
      : [
          `create function audit_refuse() returns trigger language plpgsql as $$ begin raise '${appendOnly}'; end $$`,
          "create trigger audit_no_change before update or delete or truncate on audit execute function audit_refuse()",
        ]),
  ],
];

/** All in one transaction, under a lock: a second gateway waits, and then finds nothing to do. */
export function migrate({ dialect, write }: Connection): Promise<void> {
  return write(async (queries) => {
    if (dialect === "postgres") await sql`select pg_advisory_xact_lock(hashtext('llayer migrations'))`.execute(queries);
    await sql`create table if not exists migrations (version integer primary key, applied_at bigint not null)`.execute(
      queries,
    );
    const applied = await queries.selectFrom("migrations").select("version").execute();
    let version = Math.max(0, ...applied.map((row) => row.version));
    if (version > migrations.length) {
      throw new Error(`It is at version ${version}, and this gateway knows ${migrations.length}. Upgrade the gateway.`);
    }
    for (const migration of migrations.slice(version)) {
      for (const statement of migration(dialect)) await sql.raw(statement).execute(queries);
      await queries.insertInto("migrations").values({ version: ++version, applied_at: Date.now() }).execute();
    }
  });
}
