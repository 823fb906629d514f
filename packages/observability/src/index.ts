export { type Audit, type AuditAlert, type AuditOptions, audit } from "./audit/audit.js";
export type { AuditDecision, AuditEntry } from "./audit/entry.js";
export { type AuditVerdict, type VerifyAuditOptions, verifyAudit } from "./audit/verify.js";
export { type Logger, type Logging, type LoggingOptions, logging } from "./logging.js";
export { type Metrics, type MetricsAlert, type MetricsOptions, metrics } from "./metrics/metrics.js";
export type { MetricsSnapshot } from "./metrics/window.js";
export { type ObserveOptions, observe } from "./observe.js";
export type { CallContent, CallRecord, Spend, TimedNote } from "./record.js";
export { type TracingOptions, tracing } from "./tracing.js";
