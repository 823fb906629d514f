import type { Estimate } from "@llayer/evals";

export function percent(share: number | undefined): string {
  return share === undefined ? "-" : `${(share * 100).toFixed(1)}%`;
}

export function interval({ low, high }: Partial<Estimate> = {}, format: typeof percent = percent): string {
  return low === undefined ? "-" : `${format(low)} to ${format(high)}`;
}

/** A difference between two shares, in points out of 100. */
export function points(share: number | undefined): string {
  return share === undefined ? "-" : `${share > 0 ? "+" : ""}${(share * 100).toFixed(1)}`;
}

export function dollars(usd: number | undefined): string {
  if (usd === undefined) return "unknown";
  return `$${usd.toLocaleString("en-US", usd < 1 ? { maximumSignificantDigits: 3 } : { minimumFractionDigits: 2, maximumFractionDigits: 2 })}`;
}

export function milliseconds(ms: number | undefined): string {
  return ms === undefined ? "-" : `${Math.round(ms)} ms`;
}
