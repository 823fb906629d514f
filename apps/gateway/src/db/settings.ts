import type { Connection, Queries } from "./connection.js";
import type { AdminCredential } from "./types.js";

type Setting = "admin-hash" | "minutes-kept-from";

export async function readSetting(queries: Queries, name: Setting): Promise<string | undefined> {
  return (await queries.selectFrom("settings").select("value").where("name", "=", name).executeTakeFirst())?.value;
}

export async function writeSetting(queries: Queries, name: Setting, value: string): Promise<void> {
  await queries
    .insertInto("settings")
    .values({ name, value })
    .onConflict((conflict) => conflict.column("name").doUpdateSet({ value }))
    .execute();
}

export function adminCredential({ read, write }: Connection): AdminCredential {
  return {
    getHash: () => readSetting(read, "admin-hash"),
    setHash: (hash) => write((queries) => writeSetting(queries, "admin-hash", hash)),
    initHash: (hash) =>
      write(async (queries) => {
        const insert = queries.insertInto("settings").values({ name: "admin-hash", value: hash });
        return (
          (
            await insert
              .onConflict((conflict) => conflict.doNothing())
              .returning("name")
              .execute()
          ).length > 0
        );
      }),
  };
}
