// When a provider is down, every call fails and is retried, so it gets three times its load just when it can bear the
// least. A budget holds retries to a share of recent calls: rare failures are all retried, and an outage mostly is not.

export interface RetryBudgetOptions {
  /** Retries allowed for each call in the window. Default: 0.15. */
  readonly ratio?: number;
  /** Retries allowed in the window however few the calls. Default: 10. */
  readonly minRetries?: number;
  /** Milliseconds for which calls and retries are remembered. Default: 60,000. */
  readonly windowMs?: number;
}

export interface Budget {
  countCall(): void;
  hasRoom(): boolean;
  countRetry(): void;
}

interface Slice {
  readonly index: number;
  calls: number;
  retries: number;
}

const slicesInWindow = 10;

export function retryBudget({ ratio = 0.15, minRetries = 10, windowMs = 60_000 }: RetryBudgetOptions): Budget {
  const sliceMs = windowMs / slicesInWindow;
  let current: Slice = { index: 0, calls: 0, retries: 0 };
  let slices: Slice[] = [current];

  function advance(): Slice {
    const index = Math.floor(Date.now() / sliceMs);
    if (index !== current.index) {
      current = { index, calls: 0, retries: 0 };
      // Slices from the future go too: a clock that is set back must not freeze the budget.
      slices = [...slices.filter((slice) => slice.index < index && slice.index > index - slicesInWindow), current];
    }
    return current;
  }

  return {
    countCall() {
      advance().calls++;
    },
    countRetry() {
      advance().retries++;
    },
    hasRoom() {
      advance();
      let calls = 0;
      let retries = 0;
      for (const slice of slices) {
        calls += slice.calls;
        retries += slice.retries;
      }
      return retries + 1 <= Math.max(minRetries, calls * ratio);
    },
  };
}
