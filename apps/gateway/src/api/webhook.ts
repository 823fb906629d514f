import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";

interface WebhookOptions {
  readonly url: string;
  readonly headers?: Readonly<Record<string, string>> | undefined;
  readonly attempts: number;
  readonly timeoutMs: number;
}

export interface Webhook {
  /** Returns at once. */
  send(event: { readonly type: string; readonly text: string } & Record<string, unknown>): void;
  /** Waits this long for deliveries under way, then gives them up. */
  close(withinMs: number): Promise<void>;
}

const mostPending = 100;
const firstWaitMs = 250;

/** Posts events as JSON. A retry carries the same `id`, so that the receiver can drop repeats. */
export function webhook(options: WebhookOptions, onLost: (reason: string) => void): Webhook {
  const pending = new Set<Promise<void>>();
  const closing = new AbortController();

  async function deliver(body: string): Promise<void> {
    const headers = { ...options.headers, "content-type": "application/json" };
    for (let attempt = 1; ; attempt++) {
      const signal = AbortSignal.any([closing.signal, AbortSignal.timeout(options.timeoutMs)]);
      // An error would quote the address, which is often the secret.
      const response = await fetch(options.url, { method: "POST", headers, body, signal, redirect: "manual" }).catch(
        () => undefined,
      );
      await response?.body?.cancel();
      if (response?.ok) return;
      const isFinal = response !== undefined && response.status < 500 && ![408, 429].includes(response.status);
      if (isFinal || attempt >= options.attempts) return onLost(response ? `status ${response.status}` : "no answer");
      await sleep(firstWaitMs * 2 ** (attempt - 1), undefined, { signal: closing.signal });
    }
  }

  return {
    send(event) {
      if (pending.size >= mostPending) return onLost(`${mostPending} alerts are already waiting`);
      const delivery = deliver(JSON.stringify({ version: 1, id: randomUUID(), at: new Date(), ...event }))
        .catch(() => onLost("the delivery was cut short"))
        .finally(() => pending.delete(delivery));
      pending.add(delivery);
    },
    async close(withinMs) {
      const timer = setTimeout(() => closing.abort(), withinMs);
      await Promise.all(pending);
      clearTimeout(timer);
    },
  };
}
