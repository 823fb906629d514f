import { abortable } from "@llayer/core/kit";
import { Hono } from "hono";
import { bearsCredential } from "../credentials.js";
import type { Ledger } from "../db/index.js";
import { refusalResponse } from "./refusal.js";

interface ProbeDependencies {
  /** By name. Each rejects while its service is down. */
  readonly checks: Readonly<Record<string, () => Promise<unknown>>>;
  /** Of the credentials that may read the metrics. */
  readonly credentialHashes: readonly string[];
  readonly ledger: Ledger;
  metricsText(): string;
}

const checkMs = 1_000;

/** /health, /ready and /metrics. */
export function probesApp({ checks, credentialHashes, ledger, metricsText }: ProbeDependencies): Hono {
  // Anyone may ask, so one answer serves for a second.
  let latest: { readonly staleAt: number; readonly down: Promise<string[]> } | undefined;

  async function findDown(): Promise<string[]> {
    const signal = AbortSignal.timeout(checkMs);
    const results = await Promise.allSettled(Object.values(checks).map((check) => abortable(check(), signal)));
    return Object.keys(checks).filter((_, index) => results[index]?.status === "rejected");
  }

  return new Hono()
    .get("/health", (context) => context.json({ status: "ok" }))
    .get("/ready", async (context) => {
      const now = performance.now();
      if (!latest || now >= latest.staleAt) latest = { staleAt: now + checkMs, down: findDown() };
      const down = await latest.down;
      return down.length === 0 ? context.json({ status: "ok" }) : context.json({ status: "unavailable", down }, 503);
    })
    .get("/metrics", (context) => {
      if (!bearsCredential(context.req.header("authorization"), credentialHashes)) {
        const message = "Send the metrics or admin credential as a Bearer token.";
        return refusalResponse(context.req.raw, { status: 401, code: "invalid_credential", message });
      }
      const { queued, dropped } = ledger.status();
      const lines = [
        metricsText().trimEnd(),
        "# TYPE llayer_ledger_queued_rows gauge",
        `llayer_ledger_queued_rows ${queued}`,
        "# TYPE llayer_ledger_dropped_rows_total counter",
        `llayer_ledger_dropped_rows_total ${dropped}`,
      ];
      return context.body(`${lines.join("\n")}\n`, 200, { "content-type": "text/plain; version=0.0.4; charset=utf-8" });
    });
}
