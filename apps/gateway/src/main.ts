#!/usr/bin/env node
import { resetAdmin } from "./api/admin-credential.js";
import { readArguments, usage } from "./config/arguments.js";
import { ConfigError } from "./config/error.js";
import { loadConfig } from "./config/load.js";
import type { GatewayConfig } from "./config/schema.js";
import { openDatabase } from "./db/index.js";
import { startGateway } from "./gateway.js";
import { greeting } from "./greeting.js";

function fail(error: unknown): void {
  console.error(error instanceof Error ? error.message : "The gateway failed.");
  process.exitCode = error instanceof ConfigError ? 2 : 1;
}

async function serve(config: GatewayConfig): Promise<void> {
  const gateway = await startGateway(config);
  // A terminal and npm both pass on Ctrl-C, so a second signal must not cut the first one's work short.
  for (const signal of ["SIGTERM", "SIGINT"]) process.on(signal, () => gateway.close().catch(fail));
  console.log(greeting(gateway));
}

async function replaceAdminCredential(config: GatewayConfig): Promise<void> {
  if (config.adminCredential) throw new ConfigError("The config file sets adminCredential. Change it there.");
  const database = await openDatabase(config.database);
  try {
    console.log(`Admin credential: ${await resetAdmin(database)}`);
    console.log("Restart each running gateway: until then, it takes the old one.");
  } finally {
    await database.close();
  }
}

async function main(): Promise<void> {
  const given = readArguments(process.argv.slice(2), process.env);
  if (given.action === "help") return console.log(usage);
  const config = await loadConfig(given, process.env);
  await (given.action === "reset-admin" ? replaceAdminCredential(config) : serve(config));
}

await main().catch(fail);
