import { beforeAll } from "vitest";
import * as suites from "../../../packages/server/test/clients/index.js";
import { suiteGateway } from "./suite-gateway.js";

// The suites make the provider fail on purpose, which must not open a circuit for the next test.
const gateway = suiteGateway({ retry: false, circuitBreaker: false, cache: true });
let apiKey: string;

beforeAll(async () => {
  apiKey = (await gateway().createKey({ budget: { usd: 100, per: "month" } })).secret;
});

for (const describeClient of Object.values(suites)) {
  describeClient(() => ({ baseUrl: `${gateway().url}/v1`, apiKey, provider: gateway().provider }));
}
