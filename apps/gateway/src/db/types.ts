import type { BudgetStore, FlagStore, Period } from "@llayer/core";

// Every time is in milliseconds since 1970. Money that is added up is in whole nano-dollars.

export interface KeySettings {
  readonly name: string;
  readonly tenant: string;
  readonly user?: string | undefined;
  /** Absent: every model. */
  readonly models?: readonly string[] | undefined;
  readonly limits?: readonly KeyLimit[] | undefined;
  readonly budget?: { readonly usd: number; readonly per: Period } | undefined;
  /** Addresses and CIDR ranges. Absent: any. */
  readonly addresses?: readonly string[] | undefined;
  readonly expiresAt?: number | undefined;
}

export interface KeyLimit {
  readonly requests?: number | undefined;
  readonly tokens?: number | undefined;
  readonly per: Period;
}

export interface ApiKey extends KeySettings {
  readonly id: string;
  /** The secret's first characters, by which people recognise it. */
  readonly prefix: string;
  readonly createdAt: number;
  readonly rotatedAt?: number;
  readonly revokedAt?: number;
}

export interface IssuedKey {
  readonly key: ApiKey;
  /** Only its hash is stored. */
  readonly secret: string;
}

export interface Keys {
  create(settings: KeySettings): Promise<IssuedKey>;
  /** Takes `hashSecret(secret)`. Finds revoked and expired keys too, so that the caller can say why it refuses. */
  findByHash(hash: string): Promise<ApiKey | undefined>;
  get(id: string): Promise<ApiKey | undefined>;
  /** Newest first. */
  list(): Promise<ApiKey[]>;
  /** Undefined for an unknown id. */
  revoke(id: string): Promise<ApiKey | undefined>;
  /** A new secret for the same id, so that budgets carry over. Undefined for an unknown or revoked id. */
  rotate(id: string): Promise<IssuedKey | undefined>;
}

export interface CallSummary {
  readonly id: string;
  readonly at: number;
  readonly keyId: string;
  readonly tenant: string;
  readonly user?: string | undefined;
  readonly feature?: string | undefined;
  readonly promptName?: string | undefined;
  readonly promptVersion?: string | undefined;
  readonly model?: string | undefined;
  readonly provider?: string | undefined;
  readonly inputTokens?: number | undefined;
  readonly outputTokens?: number | undefined;
  /** Of every attempt together. Absent: unknown, which is not 0. */
  readonly costNanos?: number | undefined;
  readonly attempts: number;
  readonly latencyMs: number;
  readonly firstTokenMs?: number | undefined;
  readonly cached: boolean;
  readonly savedNanos?: number | undefined;
  /** "ok", "aborted", or the error's kind. */
  readonly outcome: string;
}

/** A note, with the milliseconds since the call began. */
export interface TimelineEntry {
  readonly atMs: number;
  readonly layer: string;
  readonly type: string;
  readonly [detail: string]: unknown;
}

export interface LedgerRow extends CallSummary {
  readonly timeline?: readonly TimelineEntry[] | undefined;
  /** The caller checks `privacy.hasConsent` before giving it. */
  readonly text?: { readonly prompt?: string | undefined; readonly reply?: string | undefined } | undefined;
}

export interface Ledger {
  /** Queues the row, and never throws. An id that is already stored is ignored. */
  add(row: LedgerRow): void;
  /** Writes what is queued, budgets' spend too. Rejects if the database is down, and keeps the rows. */
  flush(): Promise<void>;
  /** `dropped` counts rows lost to a full queue. `failing`: the last write failed. */
  status(): { readonly queued: number; readonly dropped: number; readonly failing: boolean };
}

/** `from` is included and `to` is not. */
export interface TimeRange {
  readonly from: number;
  readonly to: number;
}

export interface Totals {
  readonly calls: number;
  /** Outcomes other than "ok" and "aborted". */
  readonly errors: number;
  readonly costNanos: number;
  /** Calls whose cost is unknown. */
  readonly unpriced: number;
  readonly inputTokens: number;
  readonly outputTokens: number;
  readonly cacheHits: number;
  readonly savedNanos: number;
}

/** In milliseconds, to within 5%. */
export interface Percentiles {
  readonly p50: number;
  readonly p95: number;
  readonly p99: number;
}

export interface NamedTotals extends Totals {
  /** A model, a feature or a key's id. Empty for calls that had none. */
  readonly name: string;
}

export interface Overview extends TimeRange {
  /** A minute for up to 3 hours, an hour for up to 8 days, or a day. The range is widened to whole steps, in UTC. */
  readonly stepMs: number;
  readonly totals: Totals;
  /** Every step, the empty ones too. */
  readonly series: readonly (Totals & { readonly at: number; readonly latency?: Percentiles | undefined })[];
  /** Dearest first, and at most 500 each. */
  readonly byModel: readonly NamedTotals[];
  readonly byFeature: readonly NamedTotals[];
  readonly byKey: readonly NamedTotals[];
  /** Of successful calls. */
  readonly latency?: Percentiles | undefined;
  readonly firstToken?: Percentiles | undefined;
  readonly errors: readonly { readonly kind: string; readonly calls: number }[];
}

export interface CallQuery extends Partial<TimeRange> {
  /** 1 to 1,000. Default 50. */
  readonly limit?: number | undefined;
  /** The `next` of the page before. */
  readonly cursor?: string | undefined;
}

export interface Reports {
  overview(range: TimeRange): Promise<Overview>;
  /** Newest first. */
  calls(query?: CallQuery): Promise<{ readonly calls: readonly CallSummary[]; readonly next?: string }>;
  call(id: string): Promise<LedgerRow | undefined>;
  /** Newest first, read a page at a time. */
  exportCalls(range: TimeRange): AsyncIterable<CallSummary>;
}

export interface Subject {
  readonly tenant: string;
  readonly user: string;
}

export interface Consent extends Subject {
  readonly granted: boolean;
  readonly at: number;
}

export interface Privacy {
  setConsent(subject: Subject, granted: boolean): Promise<Consent>;
  getConsent(subject: Subject): Promise<Consent | undefined>;
  hasConsent(subject: Subject): Promise<boolean>;
  /** Queued rows too. */
  exportUser(subject: Subject): AsyncIterable<LedgerRow>;
  /** Removes the user's calls and consent, and revokes and unnames their keys. Totals stay. */
  eraseUser(subject: Subject): Promise<{ readonly calls: number; readonly keys: number }>;
  /** Removes the calls made before a time, in short steps, and gives their number. Totals stay. */
  prune(before: number, signal?: AbortSignal): Promise<number>;
}

export interface AuditTable {
  /** Keeps a plain JSON record. */
  append(record: object): Promise<void>;
  /** Oldest first. `after` is a `sequence`; `limit` defaults to 1,000. */
  list(page?: { after?: number; limit?: number }): Promise<{ sequence: number; at: number; record: unknown }[]>;
}

export interface AdminCredential {
  getHash(): Promise<string | undefined>;
  /** Stores the hash unless there is one, and says whether it did: of two gateways that start at once, one does. */
  initHash(hash: string): Promise<boolean>;
  setHash(hash: string): Promise<void>;
}

export interface Database {
  readonly dialect: "sqlite" | "postgres";
  readonly keys: Keys;
  readonly ledger: Ledger;
  readonly reports: Reports;
  readonly privacy: Privacy;
  readonly admin: AdminCredential;
  readonly audit: AuditTable;
  readonly flags: FlagStore;
  /** For one gateway process. Several share budgets through Redis. */
  readonly budgets: BudgetStore;
  /** Rejects if the database does not answer. */
  ping(): Promise<void>;
  /** Drains the ledger first, and rejects if it could not. */
  close(): Promise<void>;
}

export interface DatabaseOptions {
  /** Hears of failures in the background, which are retried. */
  readonly onError?: (error: unknown) => void;
  /** The most rows that wait to be written. Default 100,000. */
  readonly maxQueuedRows?: number;
}
