import type { AuditOptions, LoggingOptions, MetricsOptions, TracingOptions } from "@llayer/observability";
import * as is from "./values.js";

export const observerFields = {
  logging: is.layer<LoggingOptions>({ logger: is.opaque, metadata: is.texts, text: is.flag, redact: is.callback }),
  tracing: is.layer<TracingOptions>({ tracer: is.opaque, operation: is.text }),
  metrics: is.layer<MetricsOptions>({
    meter: is.opaque,
    operation: is.text,
    windowMs: is.milliseconds,
    thresholds: is.options<NonNullable<MetricsOptions["thresholds"]>>({
      errorRate: is.share,
      p50Ms: is.amount,
      p95Ms: is.amount,
      p99Ms: is.amount,
    }),
    minCalls: is.count,
    onAlert: is.callback,
    maxNames: is.count,
  }),
  audit: is.layer<AuditOptions>(
    {
      write: is.callback,
      key: is.text,
      after: is.opaque,
      maxPending: is.count,
      onError: is.callback,
      alertRisk: is.share,
      onAlert: is.callback,
    },
    "write",
  ),
};
