import type { KnownValue } from "./known-values.js";
import { everydayLevel, loadWordLevels } from "./prose/word-levels.js";

// What default passwords are named after.
const softwareWords =
  /^(?:postgres(?:ql)?|mysql|mariadb|mongo(?:db)?|redis|rabbitmq|elastic(?:search)?|kibana|grafana|minio|keycloak|airflow|wordpress|drupal|laravel|django|docker|ubuntu|vagrant|jenkins|kafka|oracle|clickhouse|cassandra|neo4j|admin|app|db|dev|demo|guest|localhost|pass(?:word)?|pw|pwd)$/;
const plainWord = /^(?:[a-z]{1,16}|neo4j)$/i;

let everyday: ReadonlyMap<string, number> | undefined;

/**
 * The values that give something away wherever they appear. A password such as "postgres" does not: hiding it in
 * `image: postgres:16` would spoil the text, and tell the reader what the password is.
 */
export async function withoutCommonWords(
  values: ReadonlyMap<string, KnownValue>,
): Promise<ReadonlyMap<string, KnownValue>> {
  const words = [...values].filter(([text, { type }]) => type === "secret" && plainWord.test(text));
  if (words.length === 0) return values;
  everyday ??= await loadWordLevels(everydayLevel);
  const telling = new Map(values);
  for (const [text] of words) {
    const lower = text.toLowerCase();
    if (softwareWords.test(lower) || everyday.has(lower)) telling.delete(text);
  }
  return telling;
}
