import { type Logger, pino } from "pino";
import { adminApp } from "./admin/index.js";
import { adminAccess } from "./api/admin-credential.js";
import { calls } from "./api/calls.js";
import { keyring } from "./api/keyring.js";
import { listen } from "./api/listen.js";
import { errorReporter } from "./api/log.js";
import { buildPipeline } from "./api/pipeline.js";
import { probesApp } from "./api/probes.js";
import { openRedis } from "./api/redis.js";
import { keepPruning } from "./api/retention.js";
import { simulatedStack } from "./api/simulated.js";
import { openTransport } from "./api/transport.js";
import { webhook } from "./api/webhook.js";
import type { GatewayConfig } from "./config/schema.js";
import { dashboardApp } from "./dashboard/index.js";
import { type Database, hashSecret, openDatabase } from "./db/index.js";

export interface Gateway {
  /** With no path and no final slash. */
  readonly url: string;
  readonly models: readonly string[];
  readonly isSimulated: boolean;
  /** What this start made, which cannot be read again. */
  readonly issued: { readonly adminCredential?: string | undefined; readonly key?: string | undefined };
  readonly database: Database;
  /** Stops intake, then drains the calls, then the ledger. Rejects if rows were lost. It may be called again. */
  close(): Promise<void>;
}

/** Registers what must be undone at the end. The last is undone first. */
type Defer = (undo: () => unknown) => void;

const webhookGraceMs = 2_000;

export async function startGateway(
  config: GatewayConfig,
  log: Logger = pino({ level: config.logLevel }),
): Promise<Gateway> {
  const undos: (() => unknown)[] = [];
  let closing: Promise<void> | undefined;

  async function undoAll(): Promise<void> {
    const failures: unknown[] = [];
    for (const undo of undos.reverse())
      await Promise.resolve()
        .then(undo)
        .catch((error: unknown) => failures.push(error));
    if (failures.length > 0) throw failures[0];
  }

  try {
    const parts = await assemble(config, log, (undo) => undos.push(undo));
    return { ...parts, close: () => (closing ??= undoAll()) };
  } catch (error) {
    await undoAll().catch(() => {});
    throw error;
  }
}

async function assemble(config: GatewayConfig, log: Logger, defer: Defer): Promise<Omit<Gateway, "close">> {
  const onError = errorReporter(log);
  const database = await openDatabase(config.database, { onError });
  defer(() => database.close());
  const redis = config.redis ? await openRedis(config.redis, config.redisPrefix, onError) : undefined;
  defer(() => redis?.close());
  if (database.dialect === "postgres" && !redis) {
    log.warn("There is no Redis, so run one gateway only: several would each allow a whole budget.");
  }
  const alerts =
    config.webhook && webhook(config.webhook, (reason) => log.error({ reason }, "An alert was not delivered."));
  defer(() => alerts?.close(webhookGraceMs));
  const settings = config.stack ?? (await simulatedStack(defer));
  const transport = openTransport();
  defer(transport.close);
  const pipeline = await buildPipeline({ config, settings, database, redis, transport, alerts, log, onError });
  defer(pipeline.settled);
  if (config.retentionDays) defer(keepPruning(database.privacy, config.retentionDays, onError));

  const keys = keyring(database.keys);
  const { ledger } = database;
  // Secrets are made only once the port is ours, because a start that fails does not show them.
  const server = await listen(config, onError);
  const api = calls({ config, keyring: keys, pipeline, ledger, onError });
  defer(() => server.drain(api.cutShort));
  const admin = await adminAccess(database, config.adminCredential);
  const isFirstStart = config.adminCredential ? (await database.keys.list()).length === 0 : admin.credential;
  const first = isFirstStart ? await database.keys.create({ name: "First key", tenant: "default" }) : undefined;

  server.open(api, [
    probesApp({
      checks: { database: () => database.ping(), ...(redis && { redis: redis.ping }) },
      credentialHashes: [admin.hash, ...(config.metricsCredential ? [hashSecret(config.metricsCredential)] : [])],
      ledger,
      metricsText: pipeline.metricsText,
    }),
    adminApp({
      ...pipeline.handles,
      credentialHash: admin.hash,
      database,
      forgetKey: keys.forget,
      onAction: (action, details) => log.info({ action, details }, "admin"),
      onError,
    }),
    dashboardApp(),
  ]);
  const issued = { adminCredential: admin.credential, key: first?.secret };
  return { url: server.url, models: pipeline.models, isSimulated: !config.stack, issued, database };
}
