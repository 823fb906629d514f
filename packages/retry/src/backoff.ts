/** The wait after `attempt` has failed: between half and all of a ceiling that doubles each time. */
export function backoffMs(attempt: number, baseMs: number, maxMs: number): number {
  // The exponent is capped because 0 × Infinity is NaN.
  const ceiling = Math.min(maxMs, baseMs * 2 ** Math.min(attempt - 1, 64));
  return Math.round((ceiling * (1 + Math.random())) / 2);
}

/** Never less than the provider asked for, and up to a tenth more, so that its callers do not all return at once. */
export function hintedWaitMs(hintMs: number, maxRetryAfterMs: number): number {
  return Math.min(maxRetryAfterMs, Math.ceil(hintMs) + Math.floor((hintMs * Math.random()) / 10));
}
