import { setImmediate as nextTurn } from "node:timers/promises";
import { sql } from "kysely";
import { summaryColumns, toRow, toSummary } from "./call-rows.js";
import type { Queries } from "./connection.js";
import { overview } from "./overview.js";
import { storableName } from "./storable.js";
import type { Reports } from "./types.js";

const longestPage = 1_000;

export function reportsOf(read: Queries): Reports {
  const calls: Reports["calls"] = async ({ from = 0, to = Number.MAX_SAFE_INTEGER, limit = 50, cursor } = {}) => {
    if (!Number.isInteger(limit) || limit < 1 || limit > longestPage) {
      throw new RangeError(`A page's limit must be a whole number from 1 to ${longestPage}. Got ${limit}.`);
    }
    if (!(Math.abs(from) <= Number.MAX_SAFE_INTEGER && Math.abs(to) <= Number.MAX_SAFE_INTEGER)) {
      throw new RangeError(`from and to must be milliseconds since 1970. Got ${from} and ${to}.`);
    }
    // One upper bound, so that the index is always entered at the page. No id sorts before the empty one.
    const position = cursor === undefined ? undefined : readCursor(cursor);
    const [at, id] = position && position[0] < to ? position : [Math.ceil(to), ""];
    const records = await read
      .selectFrom("calls")
      .select(summaryColumns)
      .where("at", ">=", Math.ceil(from))
      .where(sql<boolean>`(at, id) < (${at}, ${id})`)
      .orderBy("at", "desc")
      .orderBy("id", "desc")
      .limit(limit + 1)
      .execute();
    const last = records.length > limit ? records[limit - 1] : undefined;
    return { calls: records.slice(0, limit).map(toSummary), ...(last && { next: `${last.at}.${last.id}` }) };
  };

  return {
    overview: (range) => overview(read, range),
    calls,
    async call(id) {
      const record = await read.selectFrom("calls").selectAll().where("id", "=", storableName(id)).executeTakeFirst();
      return record && toRow(record);
    },
    async *exportCalls({ from, to }) {
      let cursor: string | undefined;
      do {
        const page = await calls({ from, to, limit: longestPage, cursor });
        yield* page.calls;
        cursor = page.next;
        await nextTurn();
      } while (cursor);
    },
  };
}

function readCursor(cursor: string): [at: number, id: string] {
  const [, at, id] = /^(\d{1,16})\.(.*)$/s.exec(cursor) ?? [];
  if (id === undefined) throw new RangeError("The cursor must be the `next` of an earlier page.");
  return [Number(at), storableName(id)];
}
