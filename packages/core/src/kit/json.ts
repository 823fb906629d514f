/** An object that is not an array: the first check on data from outside. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

const stringOrNumber = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?/g;

/** Whether `JSON.parse` would change a whole number in this valid JSON, as it does to a long id. */
export function roundsAnInteger(json: string): boolean {
  if (!/\d{16}/.test(json)) return false;
  for (const [found] of json.matchAll(stringOrNumber)) {
    if (/^-?\d{16,}$/.test(found) && Number(found).toLocaleString("en", { useGrouping: false }) !== found) return true;
  }
  return false;
}
