import { setImmediate as nextTurn } from "node:timers/promises";
import { type RawBuilder, sql } from "kysely";
import { toRow } from "./call-rows.js";
import type { Connection } from "./connection.js";
import { dimensions, minuteMs } from "./rollups.js";
import { readSetting, writeSetting } from "./settings.js";
import { storableName } from "./storable.js";
import type { Ledger, Privacy, Subject } from "./types.js";

const rowsAStep = 1_000;
const exportPage = 200;

export function privacyOf({ read, write, scrub }: Connection, ledger: Ledger): Privacy {
  /** `key` lists the columns that identify a row. */
  async function deleteInSteps(
    table: "calls" | "rollups",
    key: string,
    filter: RawBuilder<boolean>,
    signal?: AbortSignal,
  ): Promise<number> {
    const step = sql`delete from ${sql.table(table)} where (${sql.raw(key)}) in
      (select ${sql.raw(key)} from ${sql.table(table)} where ${filter} limit ${rowsAStep})`;
    let total = 0;
    while (!signal?.aborted) {
      const deleted = Number((await write((queries) => step.execute(queries))).numAffectedRows);
      if (!deleted) break;
      total += deleted;
      await nextTurn();
    }
    return total;
  }

  const getConsent: Privacy["getConsent"] = async (subject) => {
    const row = await read.selectFrom("consents").selectAll().where(isAbout(subject)).executeTakeFirst();
    return row && { tenant: subject.tenant, user: subject.user, granted: row.granted === 1, at: row.at };
  };

  return {
    getConsent,
    hasConsent: async (subject) => (await getConsent(subject))?.granted === true,
    async setConsent({ tenant, user }, granted) {
      const choice = { granted: Number(granted), at: Date.now() };
      await write((queries) =>
        queries
          .insertInto("consents")
          .values({ tenant: storableName(tenant), user_id: storableName(user), ...choice })
          .onConflict((conflict) => conflict.columns(["tenant", "user_id"]).doUpdateSet(choice))
          .execute(),
      );
      return { tenant, user, granted, at: choice.at };
    },
    async *exportUser(subject) {
      await ledger.flush();
      let after = { at: -1, id: "" };
      for (;;) {
        const records = await read
          .selectFrom("calls")
          .selectAll()
          .where(isAbout(subject))
          .where(sql<boolean>`at >= ${after.at} and (at > ${after.at} or id > ${after.id})`)
          .orderBy("at")
          .orderBy("id")
          .limit(exportPage)
          .execute();
        const last = records.at(-1);
        if (!last) return;
        yield* records.map(toRow);
        after = last;
        await nextTurn();
      }
    },
    async eraseUser(subject) {
      const keys = await write(async (queries) => {
        await queries.deleteFrom("consents").where(isAbout(subject)).execute();
        // Revoked, because a key that had only lost its user could then speak for any.
        return queries
          .updateTable("api_keys")
          .set({ user_id: null, name: "(erased)", rules: "{}", revoked_at: sql`coalesce(revoked_at, ${Date.now()})` })
          .where(isAbout(subject))
          .returning("id")
          .execute();
      });
      // Queued rows are written first, so that they count in the totals.
      await ledger.flush();
      const calls = await deleteInSteps("calls", "id", isAbout(subject));
      await scrub();
      return { calls, keys: keys.length };
    },
    async prune(time, signal) {
      const before = Math.floor(time);
      if (!Number.isSafeInteger(before)) throw new RangeError(`prune takes milliseconds since 1970. Got ${time}.`);
      const calls = await deleteInSteps("calls", "id", sql`at < ${before}`, signal);
      const minute = before - (before % minuteMs);
      await write(async (queries) => {
        const keptFrom = Number((await readSetting(queries, "minutes-kept-from")) ?? 0);
        await writeSetting(queries, "minutes-kept-from", String(Math.max(keptFrom, minute)));
      });
      for (const dimension of dimensions) {
        const old = sql<boolean>`step_ms = ${minuteMs} and dimension = ${dimension} and at < ${minute}`;
        await deleteInSteps("rollups", "step_ms, dimension, at, name", old, signal);
      }
      return calls;
    },
  };
}

function isAbout({ tenant, user }: Subject): RawBuilder<boolean> {
  return sql`tenant = ${storableName(tenant)} and user_id = ${storableName(user)}`;
}
