import { type Call, type Complete, compose, type Layer, LlmError } from "@llayer/core";
import { extend, otherModelsOf } from "@llayer/core/kit";
import type { BudgetAlert, BudgetLayer } from "@llayer/cost";
import { metrics, observe } from "@llayer/observability";
import type { KillSwitch } from "@llayer/router";
import { stack } from "@llayer/stack";
import type { Logger } from "pino";
import type { AdminDependencies } from "../admin/index.js";
import type { GatewayConfig, StackSettings } from "../config/schema.js";
import type { ApiKey, Database } from "../db/index.js";
import { auditTrail } from "./audit-trail.js";
import { scoped } from "./labels.js";
import type { SharedState } from "./redis.js";
import { recorder } from "./rows.js";
import { stackConfig } from "./stack-config.js";
import type { Transport } from "./transport.js";
import type { Webhook } from "./webhook.js";

export interface Pipeline {
  /** Its `metadata.key` is the id of a key that was given to `admit`. */
  readonly complete: Complete;
  admit(key: ApiKey): void;
  readonly models: readonly string[];
  modelsFor(call: Call): readonly string[];
  readonly handles: Pick<AdminDependencies, "budgets" | "circuits" | "killSwitch" | "cache" | "conversations">;
  metricsText(): string;
  /** Waits until every ended call has given its row and its audit entry. */
  settled(): Promise<void>;
}

interface PipelineParts {
  readonly config: GatewayConfig;
  readonly settings: StackSettings;
  readonly database: Database;
  readonly redis: SharedState | undefined;
  readonly transport: Transport;
  readonly alerts: Webhook | undefined;
  readonly log: Logger;
  readonly onError: (error: unknown) => void;
}

/** All that a call passes through once its key is accepted and its body is read. */
export async function buildPipeline(parts: PipelineParts): Promise<Pipeline> {
  const { config, settings, database, redis, transport, alerts, log, onError } = parts;
  // One entry for each key that has been used. Only the admin makes keys, so callers cannot grow it.
  const admitted = new Map<string | undefined, ApiKey>();
  const keyOf = (call: Call | undefined): ApiKey | undefined => admitted.get(call?.metadata?.key);

  function alert(type: string, text: string, details: object): void {
    log.warn({ type }, text);
    alerts?.send({ type, text, alert: details });
  }

  const stores = redis?.stores ?? { budgets: database.budgets, flags: database.flags };
  const onBudgetAlert = (event: BudgetAlert): void => alert("budget", describe(event), event);
  const stacked = stack(stackConfig(settings, { stores, transport, keyOf, onBudgetAlert }));
  const { budget, killSwitch } = stacked as { budget: BudgetLayer; killSwitch: KillSwitch }; // both are always on
  const defaultModel = settings.defaults?.model;
  const models = stacked.models.length === 0 && defaultModel ? [defaultModel] : stacked.models;

  // Above the cache, which a tenant's keys share.
  const confine: Layer = (next) => async (request, call) => {
    const allowed = keyOf(call)?.models;
    const others = otherModelsOf(request);
    if (
      allowed &&
      ![request.model ?? defaultModel ?? "", ...others].every((model) => allowed.includes(String(model)))
    ) {
      throw new LlmError("not-found", `This key may use only these models: ${allowed.join(", ")}.`);
    }
    if (stacked.models.length > 0 && !others.every((model) => models.includes(String(model)))) {
      throw new LlmError("not-found", "The request's settings name a model that is not listed at /v1/models.");
    }
    return next(request, extend(call, { metadata: scoped(call?.metadata) }));
  };

  const rows = recorder({
    database,
    storeText: config.storeText,
    isListed: (model) => models.includes(model),
    onError,
  });
  const measured = metrics();
  const audited =
    config.audit &&
    (await auditTrail(database.audit, !redis, {
      key: config.audit === true ? undefined : config.audit.key,
      onAlert: (event) => alert("blocked", `The guard ${event.decision.by} blocked a high-risk call.`, event),
      onError,
    }));
  const layers: Layer[] = [
    observe(rows.record, { onLateCost: rows.recordLate }),
    measured,
    ...(audited ? [audited] : []),
    confine,
  ];

  return {
    complete: compose(...layers)(stacked),
    admit: (key) => void admitted.set(key.id, key),
    models,
    modelsFor(call) {
      const allowed = keyOf(call)?.models;
      return allowed ? models.filter((model) => allowed.includes(model)) : models;
    },
    handles: {
      budgets: {
        global: async () => (await budget.status()).filter(({ limit }) => limit.by === undefined),
        async ofKey(key) {
          if (!key.budget) return [];
          admitted.set(key.id, key);
          return (await budget.status({ metadata: { key: key.id } })).filter(({ limit }) => limit.by === "key");
        },
      },
      circuits: stacked.circuits,
      killSwitch,
      cache: stacked.cache,
      conversations: stacked.conversation,
    },
    metricsText: measured.prometheus,
    async settled() {
      // An aborted call unwinds through promises alone.
      await new Promise((resolve) => setImmediate(resolve));
      await rows.settled();
      if (audited) await audited.flush();
    },
  };
}

function describe(alert: BudgetAlert): string {
  if (alert.reason === "costly-call") return `One call cost $${alert.usd}.`;
  return `Spend has reached ${Math.round(alert.share * 100)}% of $${alert.limitUsd} per ${alert.per}.`;
}
