/** Reads a header by its lower-case name. */
export type HeaderReader = (name: string) => string | undefined;

const decimal = /^\d+(\.\d+)?$/;
const durationPart = /(\d{1,12}(?:\.\d{1,12})?)(ms|s|m|h)/g;
const spokenWait =
  /\b(?:(?:try again|retry|resets?|available) (?:in|after)|wait(?: for)?) (?:about |~)?((?:\d{1,9}(?:\.\d{1,12})? ?(?:ms|milliseconds?|s|sec(?:ond)?s?|m|min(?:ute)?s?|h|hours?)(?![a-z]),? ?(?:and )?){1,3})/i;
const unitMs: Readonly<Record<string, number>> = { ms: 1, s: 1_000, m: 60_000, h: 3_600_000 };

/** The wait that a reply asks for in so many words. */
export function askedWaitMs(header: HeaderReader): number | undefined {
  const milliseconds = header("retry-after-ms") ?? header("x-ms-retry-after-ms");
  if (milliseconds && decimal.test(milliseconds)) return Math.ceil(Number(milliseconds));
  const value = header("retry-after");
  if (!value) return undefined;
  return decimal.test(value) ? Math.ceil(Number(value) * 1_000) : untilMs(value, header);
}

/** The wait that a message names, as in "Please try again in 6m 11.5s" or "retry after 20 seconds". */
export function spokenWaitMs(message: string): number | undefined {
  const spoken = spokenWait.exec(message)?.[1]?.toLowerCase();
  return durationMs(spoken?.replace(/milli[a-z]*/g, "ms").replace(/(ms|[smh])[a-z]*|[ ,]|and/g, "$1"));
}

/** The time until every exhausted limit has reset. A limit with room left says nothing about when to come back. */
export function resetWaitMs(header: HeaderReader): number | undefined {
  const waits = ["requests", "tokens", "input-tokens", "output-tokens"].flatMap((limit) => [
    header(`x-ratelimit-remaining-${limit}`) === "0" ? durationMs(header(`x-ratelimit-reset-${limit}`)) : undefined,
    header(`anthropic-ratelimit-${limit}-remaining`) === "0"
      ? untilMs(header(`anthropic-ratelimit-${limit}-reset`), header)
      : undefined,
  ]);
  const known = waits.filter((wait) => wait !== undefined);
  return known.length > 0 ? Math.max(...known) : undefined;
}

/** Reads "34.07s", "6m0s", "20ms", or bare seconds. */
export function durationMs(value: string | undefined): number | undefined {
  if (!value || value.length > 64) return undefined;
  if (decimal.test(value)) return Math.ceil(Number(value) * 1_000);
  if (value.replace(durationPart, "") !== "") return undefined;
  let total = 0;
  for (const [, amount, unit = ""] of value.matchAll(durationPart)) total += Number(amount) * (unitMs[unit] ?? 0);
  return Math.round(total);
}

function untilMs(time: string | undefined, header: HeaderReader): number | undefined {
  // Date.parse finds a date in almost anything, "-5" included, so ask for a time of day.
  if (!time || !/\d\d:\d\d/.test(time)) return undefined;
  // Measured on the server's clock where it is given, because ours may be off.
  const wait = Date.parse(time) - (Date.parse(header("date") ?? "") || Date.now());
  return Number.isNaN(wait) ? undefined : Math.max(0, wait);
}
