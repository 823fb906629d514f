import type { Generated } from "kysely";

export interface CallRecord {
  id: string;
  at: number;
  key_id: string;
  tenant: string;
  user_id: string | null;
  feature: string | null;
  prompt_name: string | null;
  prompt_version: string | null;
  model: string | null;
  provider: string | null;
  input_tokens: number | null;
  output_tokens: number | null;
  cost_nanos: number | null;
  attempts: number;
  latency_ms: number;
  first_token_ms: number | null;
  cached: number;
  saved_nanos: number | null;
  outcome: string;
  /** JSON. */
  timeline: string | null;
  prompt_text: string | null;
  reply_text: string | null;
}

export interface KeyRecord {
  id: string;
  hash: string;
  prefix: string;
  name: string;
  tenant: string;
  user_id: string | null;
  /** JSON: models, limits, budget, addresses and expiry. */
  rules: string;
  created_at: number;
  rotated_at: number | null;
  revoked_at: number | null;
}

export interface RollupRecord {
  step_ms: number;
  dimension: "all" | "model" | "feature" | "key" | "error" | "latency" | "first-token";
  at: number;
  name: string;
  calls: number;
  errors: number;
  cost_nanos: number;
  unpriced: number;
  input_tokens: number;
  output_tokens: number;
  cache_hits: number;
  saved_nanos: number;
}

export interface Tables {
  migrations: { version: number; applied_at: number };
  calls: CallRecord;
  rollups: RollupRecord;
  api_keys: KeyRecord;
  consents: { tenant: string; user_id: string; granted: number; at: number };
  settings: { name: string; value: string };
  flags: { name: string; flag: string; value: string };
  budget_spend: { counter: string; resets_at: number; spent_nanos: number };
  audit: { sequence: Generated<number>; at: number; record: string };
}
