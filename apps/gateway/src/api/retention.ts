import type { Privacy } from "../db/index.js";

const hourMs = 3_600_000;

/** Removes old calls now and each hour. The function that it gives stops it, and waits for the step under way. */
export function keepPruning(
  privacy: Pick<Privacy, "prune">,
  days: number,
  onError: (error: unknown) => void,
): () => Promise<void> {
  const stopping = new AbortController();
  let running: Promise<unknown> = Promise.resolve();
  const prune = (): void => {
    running = running
      .then(() => privacy.prune(Date.now() - days * 24 * hourMs, stopping.signal))
      .catch((error: unknown) => stopping.signal.aborted || onError(error));
  };
  prune();
  const timer = setInterval(prune, hourMs).unref();
  return async () => {
    clearInterval(timer);
    stopping.abort();
    await running;
  };
}
