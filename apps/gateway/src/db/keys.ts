import { createHash, randomBytes } from "node:crypto";
import type { Connection } from "./connection.js";
import { storableName } from "./storable.js";
import type { KeyRecord } from "./tables.js";
import type { ApiKey, Keys } from "./types.js";

/** A secret has 192 random bits, so a quick hash is enough. */
export function hashSecret(secret: string): string {
  return createHash("sha256").update(secret).digest("hex");
}

function newSecret(): { secret: string; hash: string; prefix: string } {
  const secret = `llk_${randomBytes(24).toString("hex")}`;
  return { secret, hash: hashSecret(secret), prefix: secret.slice(0, 10) };
}

export function keyTable({ read, write }: Connection): Keys {
  async function find(column: "id" | "hash", value: string): Promise<ApiKey | undefined> {
    const record = await read
      .selectFrom("api_keys")
      .selectAll()
      .where(column, "=", storableName(value))
      .executeTakeFirst();
    return record && toKey(record);
  }

  function updateLive(id: string, changes: Partial<KeyRecord>): Promise<KeyRecord | undefined> {
    return write((queries) =>
      queries
        .updateTable("api_keys")
        .set(changes)
        .where("id", "=", storableName(id))
        .where("revoked_at", "is", null)
        .returningAll()
        .executeTakeFirst(),
    );
  }

  return {
    async create({ name, tenant, user, models, limits, budget, addresses, expiresAt }) {
      for (const [field, value] of Object.entries({ name, tenant, user })) {
        if (value !== undefined && storableName(value) !== value) {
          throw new RangeError(`A key's ${field} must be valid text of at most 256 characters, with no NUL.`);
        }
      }
      const { secret, hash, prefix } = newSecret();
      const record: KeyRecord = {
        id: `key_${randomBytes(8).toString("hex")}`,
        hash,
        prefix,
        name,
        tenant,
        user_id: user ?? null,
        rules: JSON.stringify({ models, limits, budget, addresses, expiresAt }),
        created_at: Date.now(),
        rotated_at: null,
        revoked_at: null,
      };
      await write((queries) => queries.insertInto("api_keys").values(record).execute());
      return { key: toKey(record), secret };
    },
    findByHash: (hash) => find("hash", hash),
    get: (id) => find("id", id),
    list: async () =>
      (await read.selectFrom("api_keys").selectAll().orderBy("created_at", "desc").orderBy("id").execute()).map(toKey),
    async revoke(id) {
      await updateLive(id, { revoked_at: Date.now() });
      return find("id", id);
    },
    async rotate(id) {
      const { secret, hash, prefix } = newSecret();
      const record = await updateLive(id, { hash, prefix, rotated_at: Date.now() });
      return record && { key: toKey(record), secret };
    },
  };
}

function toKey({ id, prefix, name, tenant, user_id, rules, created_at, rotated_at, revoked_at }: KeyRecord): ApiKey {
  return {
    id,
    prefix,
    name,
    tenant,
    ...(user_id !== null && { user: user_id }),
    ...JSON.parse(rules),
    createdAt: created_at,
    ...(rotated_at !== null && { rotatedAt: rotated_at }),
    ...(revoked_at !== null && { revokedAt: revoked_at }),
  };
}
