import { AnyLayer } from "@llayer/core";
import { ErrorKind } from "@llayer/core";
import { Meter } from "@opentelemetry/api";
import { Note } from "@llayer/core";
import { Tracer } from "@opentelemetry/api";
import { Usage } from "@llayer/core";

export {
    audit,
    logging,
    metrics,
    observe,
    tracing,
    type Audit,
    type AuditAlert,
    type AuditDecision,
    type AuditEntry,
    type AuditOptions,
    type AuditVerdict,
    type CallContent,
    type CallRecord,
    type Logger,
    type Logging,
    type LoggingOptions,
    type Metrics,
    type MetricsAlert,
    type MetricsOptions,
    type MetricsSnapshot,
    type ObserveOptions,
    type Spend,
    type TimedNote,
    type TracingOptions,
    type VerifyAuditOptions,
    verifyAudit,
};

type Audit = AnyLayer & {
    flush(): Promise<void>;
};

interface AuditAlert extends Facts {
    readonly decision: AuditDecision;
}

interface AuditDecision {
    readonly by: string;
    readonly action: string;
    readonly side?: string;
    readonly reason?: string;
    readonly risk?: number;
    readonly counts?: Readonly<Record<string, number>>;
}

interface AuditEntry {
    readonly version: 1;
    readonly sequence: number;
    readonly time: string;
    readonly user?: string;
    readonly tenant?: string;
    readonly address?: string;
    readonly requestId?: string;
    readonly model?: string;
    readonly provider?: string;
    readonly outcome: "ok" | "error" | "aborted";
    readonly errorKind?: string;
    readonly decisions: readonly AuditDecision[];
    readonly lost?: number;
    readonly previous: string;
    readonly hash: string;
}

interface AuditOptions {
    readonly write: (entry: AuditEntry) => unknown;
    readonly key?: string;
    readonly after?: ChainEnd | undefined;
    readonly maxPending?: number;
    readonly onError?: (error: unknown) => unknown;
    readonly alertRisk?: number;
    readonly onAlert?: (alert: AuditAlert) => unknown;
}

type AuditVerdict = {
    readonly ok: true;
    readonly entries: number;
} | {
    readonly ok: false;
    readonly sequence: number;
    readonly reason: "unreadable" | "unknown-version" | "out-of-order" | "altered" | "truncated";
};

interface CallContent {
    readonly request: unknown;
    readonly result?: unknown;
    readonly error?: unknown;
}

interface CallRecord extends Spend {
    readonly startedAt: number;
    readonly requestedModel?: string;
    readonly model?: string;
    readonly provider?: string;
    readonly outcome: "ok" | "error" | "aborted";
    readonly errorKind?: ErrorKind;
    readonly finishReason?: string;
    readonly streamed: boolean;
    readonly latencyMs: number;
    readonly firstTokenMs?: number;
    readonly attempts: number;
    readonly cached: boolean;
    readonly savedUsd: number;
    readonly prompt?: string;
    readonly promptVersion?: string;
    readonly metadata: Readonly<Record<string, string>>;
    readonly timeline: readonly TimedNote[];
    readonly droppedNotes: number;
}

type ChainEnd = Pick<AuditEntry, "sequence" | "hash">;

type Facts = Omit<AuditEntry, "version" | "sequence" | "previous" | "hash">;

interface Logger {
    info(fields: object, message: string): unknown;
    error(fields: object, message: string): unknown;
}

type Logging = AnyLayer & {
    flush(): Promise<void>;
};

interface LoggingOptions {
    readonly logger?: Logger;
    readonly metadata?: readonly string[];
    readonly text?: boolean;
    readonly redact?: Redact;
}

type Metrics = AnyLayer & {
    snapshot(): MetricsSnapshot;
    prometheus(): string;
};

interface MetricsAlert {
    readonly metric: (typeof watched)[number];
    readonly value: number;
    readonly threshold: number;
    readonly calls: number;
}

interface MetricsOptions {
    readonly meter?: Meter;
    readonly operation?: string;
    readonly windowMs?: number;
    readonly thresholds?: {
        readonly [Metric in MetricsAlert["metric"]]?: number;
    };
    readonly minCalls?: number;
    readonly onAlert?: (alert: MetricsAlert) => unknown;
    readonly maxNames?: number;
}

interface MetricsSnapshot {
    readonly calls: number;
    readonly errors: number;
    readonly errorRate?: number;
    readonly p50Ms?: number;
    readonly p95Ms?: number;
    readonly p99Ms?: number;
}

interface ObserveOptions {
    readonly onLateCost?: (spend: Spend, record: CallRecord) => unknown;
}

type Redact = (text: string) => string | Promise<string>;

interface Spend {
    readonly usage?: Usage;
    readonly costUsd?: number;
    readonly unpricedAttempts: number;
}

interface TimedNote {
    readonly atMs: number;
    readonly note: Note;
}

interface TracingOptions {
    readonly tracer?: Tracer;
    readonly operation?: string;
}

interface VerifyAuditOptions {
    readonly key?: string;
    readonly after?: ChainEnd;
    readonly reaches?: ChainEnd;
}

declare function audit(options: AuditOptions): Audit;

declare function logging(options?: LoggingOptions): Logging;

declare function metrics(options?: MetricsOptions): Metrics;

declare function observe(onCall: (record: CallRecord, content: CallContent) => unknown, options?: ObserveOptions): AnyLayer;

declare function tracing(options?: TracingOptions): AnyLayer;

declare function verifyAudit(entries: Iterable<unknown> | AsyncIterable<unknown>, options?: VerifyAuditOptions): Promise<AuditVerdict>;

declare const watched: readonly [
    "errorRate",
    "p50Ms",
    "p95Ms",
    "p99Ms"
];
