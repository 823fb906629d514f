import { join } from "node:path";
import { scratchFolder } from "@llayer/test-preset";
import { type Simulator, simulator } from "@llayer/testing";
import { afterAll, beforeAll } from "vitest";
import { checkConfig, type GatewaySettings } from "../src/config/schema.js";
import { startGateway } from "../src/gateway.js";
import { type Caller, caller, settingsFor } from "./caller.js";

interface Running extends Caller {
  readonly url: string;
  readonly provider: Simulator;
}

/** One gateway on SQLite and the simulator, for a whole test file. */
export function suiteGateway(layers: object = {}, settings: GatewaySettings = {}): () => Running {
  let running: Running;
  const undos: (() => unknown)[] = [];
  beforeAll(async () => {
    const folder = scratchFolder();
    const provider = await simulator();
    undos.push(folder.remove, () => provider.close());
    const config = checkConfig({ ...settingsFor(provider, join(folder.path, "gateway.db"), layers), ...settings });
    const { url, close } = await startGateway(config);
    undos.push(close);
    running = { url, provider, ...caller(url) };
  });
  afterAll(async () => {
    for (const undo of undos.reverse()) await undo();
  });
  return () => running;
}
