type Listener = (reason: unknown) => void;
type Signal = AbortSignal & { [ownAudience]?: Set<Listener> };

// One real listener for each signal: thousands of calls may share one, and Node warns from the eleventh.
const audiences = new WeakMap<AbortSignal, Set<Listener>>();
const ownAudience = Symbol("audience");
const maxTimerMs = 2 ** 31 - 1;

function announce(event: Event): void {
  const signal = event.target as AbortSignal; // the only thing that this listens to
  for (const listener of audiences.get(signal) ?? []) listener(signal.reason);
  audiences.delete(signal);
}

function nothing(): void {}

/**
 * `new AbortController()`, for a layer that makes one on every call. The signal is a real one, but `onAbort` and
 * `abortable` hear of it without an event listener, which costs microseconds in Node.
 */
export function abortController(): Pick<AbortController, "signal" | "abort"> {
  const controller = new AbortController();
  const signal: Signal = controller.signal;
  const audience = new Set<Listener>();
  signal[ownAudience] = audience;
  return {
    signal,
    abort(reason) {
      if (signal.aborted) return;
      controller.abort(reason);
      for (const listener of audience) listener(signal.reason);
      audience.clear();
    },
  };
}

/** Calls `listener` when the signal aborts, or at once if it has. Returns the function that stops listening. */
export function onAbort(signal: AbortSignal | undefined, listener: Listener): () => void {
  if (!signal) return nothing;
  if (signal.aborted) {
    listener(signal.reason);
    return nothing;
  }
  const entry: Listener = (reason) => listener(reason); // the same function may be given twice
  const own = (signal as Signal)[ownAudience]; // absent from others' signals
  if (own) {
    own.add(entry);
    return () => void own.delete(entry);
  }
  const audience = audiences.get(signal) ?? new Set();
  if (audience.size === 0) {
    audiences.set(signal, audience);
    signal.addEventListener("abort", announce, { once: true });
  }
  audience.add(entry);
  return () => {
    if (audience.delete(entry) && audience.size === 0) signal.removeEventListener("abort", announce);
  };
}

/** Settles as `work` does, or rejects with the signal's reason and leaves `work` to run on unheard. */
export function abortable<T>(work: T | PromiseLike<T>, signal: AbortSignal | undefined): Promise<T> {
  if (!signal) return Promise.resolve(work);
  return new Promise((resolve, reject) => {
    const stop = onAbort(signal, reject);
    Promise.resolve(work).then(
      (value) => {
        stop();
        resolve(value);
      },
      (error: unknown) => {
        stop();
        reject(error);
      },
    );
  });
}

/** Waits, or rejects with the signal's reason. Leaves no timer or listener. */
export async function sleep(ms: number, signal?: AbortSignal): Promise<void> {
  let timer: ReturnType<typeof setTimeout> | undefined;
  try {
    await abortable(
      new Promise((resolve) => {
        timer = setTimeout(resolve, Math.min(ms, maxTimerMs));
      }),
      signal,
    );
  } finally {
    clearTimeout(timer);
  }
}
