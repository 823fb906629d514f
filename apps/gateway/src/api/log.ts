import { isLlmError } from "@llayer/core";
import type { Logger } from "pino";

/** Logs no error whole: a driver's may carry the query's values or the connection's password. */
export function errorReporter(log: Logger): (error: unknown, requestId?: string) => void {
  return (error, requestId) => {
    if (isLlmError(error)) {
      // The ledger has every refusal. The log is for what the operator must mend.
      const isOurs = ["auth", "quota", "network", "server", "unknown"].includes(error.kind);
      if (isOurs) log.warn({ requestId, kind: error.kind, provider: error.provider }, error.message);
    } else log.error({ requestId }, error instanceof Error ? error.message || error.name : "An unknown failure.");
  };
}
