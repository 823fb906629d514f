// The page is in English, so its figures are too, whatever the browser's locale.
const locale = "en-US";
const currency = { style: "currency", currency: "USD" } as const;
const cents = new Intl.NumberFormat(locale, currency);
const fractionsOfCents = new Intl.NumberFormat(locale, { ...currency, maximumSignificantDigits: 2 });
const whole = new Intl.NumberFormat(locale);
const short = new Intl.NumberFormat(locale, { notation: "compact", maximumFractionDigits: 1 });
const threeDigits = new Intl.NumberFormat(locale, { maximumSignificantDigits: 3 });
const share = new Intl.NumberFormat(locale, { style: "percent", maximumFractionDigits: 1 });
const dayAndTime = { month: "short", day: "numeric", hour: "2-digit", minute: "2-digit", hourCycle: "h23" } as const;
const seconds = new Intl.DateTimeFormat(locale, { ...dayAndTime, second: "2-digit" });
const minutes = new Intl.DateTimeFormat(locale, dayAndTime);
const clock = new Intl.DateTimeFormat(locale, { timeStyle: "short", hourCycle: "h23" });
const date = new Intl.DateTimeFormat(locale, { dateStyle: "medium" });
const utcDay = new Intl.DateTimeFormat(locale, { month: "short", day: "numeric", timeZone: "UTC" });

export const unknown = "–";
export const dayMs = 86_400_000;

/** A call often costs far less than a cent, and must not read as free. */
export function dollars(usd: number): string {
  const text = cents.format(usd);
  if (usd >= 0.1) return text;
  const precise = fractionsOfCents.format(usd);
  return precise.length > text.length ? precise : text;
}

export function nanoDollars(nanos: number | undefined): string {
  return nanos === undefined ? unknown : dollars(nanos / 1e9);
}

export function count(value: number | undefined): string {
  return value === undefined ? unknown : whole.format(value);
}

export function counted(value: number, noun: string): string {
  return `${count(value)} ${noun}${value === 1 ? "" : "s"}`;
}

export function compact(value: number): string {
  return short.format(value);
}

export function percent(part: number, total: number): string {
  if (total === 0) return unknown;
  return part > 0 && part / total < 0.001 ? "<0.1%" : share.format(part / total);
}

export function duration(ms: number | undefined): string {
  if (ms === undefined) return unknown;
  return ms < 999.5 ? `${Math.round(ms)} ms` : `${threeDigits.format(ms / 1_000)} s`;
}

export function instant(at: number): string {
  return seconds.format(at);
}

export function day(at: number): string {
  return date.format(at);
}

export function minute(at: number): string {
  return minutes.format(at);
}

/** Days are added up in UTC, so they are named in UTC. Shorter steps are in local time. */
export function stepLabel(at: number, stepMs: number, spanMs: number): string {
  if (stepMs >= dayMs) return utcDay.format(at);
  return spanMs > 2 * dayMs ? minutes.format(at) : clock.format(at);
}
