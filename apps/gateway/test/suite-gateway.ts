import type { Simulator } from "@llayer/testing";
import { afterAll, beforeAll } from "vitest";
import type { GatewaySettings } from "../src/config/schema.js";
import { type Caller, caller, stackFor } from "./caller.js";
import { type Harness, startHarness } from "./harness.js";

interface Running extends Caller {
  readonly url: string;
  readonly provider: Simulator;
}

/** One harness for a whole test file, reached over HTTP alone. */
export function suiteGateway(layers: object = {}, settings: GatewaySettings = {}): () => Running {
  let harness: Harness;
  beforeAll(async () => {
    harness = await startHarness({ config: (provider) => ({ stack: stackFor(provider, layers), ...settings }) });
  });
  afterAll(() => harness?.close());
  return () => ({ url: harness.url, provider: harness.provider, ...caller(harness.url) });
}
