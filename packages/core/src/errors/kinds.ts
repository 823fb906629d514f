// One table, so that retry, fallback and the breaker agree on what each failure means.
const providerFault = { retry: true, fallBack: true, breaker: true };
const thisTargetOnly = { retry: false, fallBack: true, breaker: false };
const anyTarget = { retry: false, fallBack: false, breaker: false };

const policies = {
  "rate-limit": providerFault,
  server: providerFault,
  network: providerFault,
  timeout: providerFault,
  quota: { retry: false, fallBack: true, breaker: true },
  auth: thisTargetOnly,
  "not-found": thisTargetOnly,
  "context-length": thisTargetOnly,
  "bad-request": anyTarget,
  "content-filter": anyTarget,
  blocked: anyTarget,
  throttled: thisTargetOnly,
  budget: thisTargetOnly,
  "circuit-open": thisTargetOnly,
  disabled: thisTargetOnly,
  "invalid-output": thisTargetOnly,
  unknown: providerFault,
};

export type ErrorKind = keyof typeof policies;

export interface ErrorPolicy {
  readonly retry: boolean;
  readonly fallBack: boolean;
  /** Whether it counts against the provider's health. */
  readonly breaker: boolean;
}

/** What to do about a kind of error. A kind from a newer copy of core is treated as `unknown`. */
export function policyOf(kind: ErrorKind): ErrorPolicy {
  return Object.hasOwn(policies, kind) ? policies[kind] : policies.unknown;
}
