import type { CacheLayer } from "@llayer/cache";
import type { CircuitStatus } from "@llayer/circuit-breaker";
import type { ConversationLayer } from "@llayer/context";
import type { BudgetStatus } from "@llayer/cost";
import type { KillSwitch } from "@llayer/router";
import type {
  ApiKey,
  CallSummary,
  Consent,
  Database,
  IssuedKey,
  KeySettings,
  LedgerRow,
  Overview,
  Subject,
} from "../db/index.js";

/** What the service hands to `adminApp`. Mount the app at "/": its routes carry the /admin/api prefix. */
export interface AdminDependencies {
  /** `hashSecret` of the admin's Bearer credential, which is never a key. */
  readonly credentialHash: string;
  readonly database: Database;
  readonly budgets: {
    /** The limits that all calls share. */
    global(): Promise<readonly BudgetStatus[]>;
    /** The key's own limits: none where it has no budget. */
    ofKey(key: ApiKey): Promise<readonly BudgetStatus[]>;
  };
  circuits(): Promise<readonly CircuitStatus[]>;
  readonly killSwitch: Pick<KillSwitch, "engage" | "release" | "state">;
  /** Absent where nothing is cached. */
  readonly cache?: Pick<CacheLayer, "invalidate"> | undefined;
  /** Absent where no conversations are kept. */
  readonly conversations?: Pick<ConversationLayer, "export" | "erase"> | undefined;
  /** Drops a revoked, rotated or erased key from the cache of authenticated keys. */
  forgetKey(id: string): void;
  /** Told of each change that the admin makes, for the log. */
  readonly onAction?: ((action: string, details: Readonly<Record<string, unknown>>) => void) | undefined;
  /** Told of each failure whose cause is kept from the reply. */
  readonly onError?: ((error: unknown) => void) | undefined;
}

/** A query. Each end is milliseconds since 1970, or an ISO date or time. Default: the last 24 hours. At most 400 days. */
export interface RangeQuery {
  readonly from?: string;
  readonly to?: string;
}

/** In US dollars. */
export interface BudgetLine {
  readonly usd: number;
  readonly per: string;
  readonly spent: number;
  readonly reserved: number;
  readonly remaining: number;
  readonly resetsAt: number;
}

export interface KeyBudgetLine extends BudgetLine {
  readonly keyId: string;
  readonly name: string;
}

export interface SwitchState {
  readonly all: boolean;
  readonly features: readonly string[];
}

export type ErasedPart =
  | { readonly status: "erased"; readonly counts?: Readonly<Record<string, number>> }
  | { readonly status: "not-kept" | "failed" };

export type ErasedParts = Readonly<Record<"ledger" | "cache" | "conversations", ErasedPart>>;

/** The body of every reply whose status is 400 or more. */
export interface AdminError {
  readonly error: { readonly code: string; readonly message: string };
}

/**
 * The routes under /admin/api. Each needs `Authorization: Bearer <admin credential>`, and gives 401 without it. Times
 * are milliseconds since 1970.
 */
export interface AdminRoutes {
  "GET /overview": { query: RangeQuery; reply: Overview };
  /** With no range, all calls. */
  "GET /calls": {
    query: RangeQuery & { limit?: string; cursor?: string };
    reply: { calls: readonly CallSummary[]; next?: string };
  };
  "GET /calls/:id": { reply: LedgerRow };
  "GET /budgets": { reply: { global: readonly BudgetLine[]; keys: readonly KeyBudgetLine[] } };
  "GET /circuits": { reply: { circuits: readonly CircuitStatus[] } };
  "GET /keys": { reply: { keys: readonly ApiKey[] } };
  /** 201. A key with no `tenant` gets one of its own. */
  "POST /keys": { body: Omit<KeySettings, "tenant"> & { tenant?: string }; reply: IssuedKey };
  "POST /keys/:id/revoke": { reply: { key: ApiKey } };
  "POST /keys/:id/rotate": { reply: IssuedKey };
  "GET /kill-switch": { reply: SwitchState };
  "PUT /kill-switch": { body: { engaged: boolean; feature?: string }; reply: SwitchState };
  "GET /consent": { query: Subject; reply: Subject & { granted: boolean; at?: number } };
  "PUT /consent": { body: Subject & { granted: boolean }; reply: Consent };
  "GET /users/export": {
    query: Subject;
    reply: Subject & {
      version: 1;
      consent: Consent | null;
      keys: readonly ApiKey[];
      conversations: readonly unknown[];
      calls: readonly LedgerRow[];
    };
  };
  /** 500, with `error` beside `parts`, if a part failed. */
  "POST /users/erase": { body: Subject; reply: Subject & { parts: ErasedParts } };
  "GET /export/calls.csv": { query: RangeQuery; reply: string };
  /** One record a line, oldest first. */
  "GET /export/audit.jsonl": { reply: string };
}

export type ReplyOf<Route extends keyof AdminRoutes> = AdminRoutes[Route]["reply"];
