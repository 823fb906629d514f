import type { Simulator } from "@llayer/testing";
import { expect, vi } from "vitest";

/** A server under test. It must reach `provider` for `model`, with the simulator's default replies. */
export interface ClientTarget {
  /** Ends in "/v1". */
  readonly baseUrl: string;
  readonly apiKey: string;
  readonly fetch?: typeof fetch;
  readonly provider: Simulator;
  /** Default: "gpt-4o-mini". */
  readonly model?: string;
}

export const defaultModel = "gpt-4o-mini";

/** No cache in the server can answer it. */
export const freshPrompt = (): string => `Say ${crypto.randomUUID().replace(/[\d-]/g, "z")}`;

export const sentLast = ({ provider }: ClientTarget): string => JSON.stringify(provider.requests.at(-1)?.body);

/** Aborts `ask` while the provider is silent, before or after some output, and expects the provider to be let go. */
export async function expectAbort(
  { provider }: ClientTarget,
  when: "before-output" | "mid-stream",
  ask: (signal: AbortSignal, onOutput: () => void) => PromiseLike<unknown>,
): Promise<void> {
  const { requests, clientLeft } = provider.totals;
  provider.fail(when === "mid-stream" ? { type: "stall", afterTokens: 8 } : "no-headers");
  const controller = new AbortController();
  const outcome = Promise.allSettled([ask(controller.signal, () => controller.abort())]);
  if (when === "before-output") {
    await vi.waitFor(() => expect(provider.totals.requests).toBe(requests + 1), { interval: 5, timeout: 4_000 });
    controller.abort();
  }
  const [{ status }] = await outcome;
  expect(controller.signal.aborted).toBe(true);
  // Mid-stream, some clients end their loop quietly.
  if (when === "before-output") expect(status).toBe("rejected");
  await vi.waitFor(() => expect(provider.totals.clientLeft).toBe(clientLeft + 1), { interval: 5, timeout: 4_000 });
}

/** Long enough that a layer which holds text back has let some go before a fault. */
export const longPrompt = (): string => `Tell me a tale of the sea. ${freshPrompt()} and then some more words`;
