import type { FlagStore } from "@llayer/core";
import type { Connection } from "./connection.js";

/** Each string is stored as JSON, in which any text is storable. */
export function flagTable({ read, write }: Connection): FlagStore {
  return {
    async get(name) {
      const rows = await read.selectFrom("flags").selectAll().where("name", "=", JSON.stringify(name)).execute();
      return Object.fromEntries(rows.map(({ flag, value }) => [JSON.parse(flag), JSON.parse(value)]));
    },
    async set(name, key, value) {
      const row = { name: JSON.stringify(name), flag: JSON.stringify(key), value: JSON.stringify(value) };
      await write((queries) =>
        queries
          .insertInto("flags")
          .values(row)
          .onConflict((conflict) => conflict.columns(["name", "flag"]).doUpdateSet({ value: row.value }))
          .execute(),
      );
    },
    async delete(name, key) {
      await write((queries) =>
        queries
          .deleteFrom("flags")
          .where("name", "=", JSON.stringify(name))
          .where("flag", "=", JSON.stringify(key))
          .execute(),
      );
    },
  };
}
