import { expect, it } from "vitest";
import { z } from "zod";
import { checkConfig, type StackConfig, stack, stackSchema } from "./index.js";

const secret = "sk-made-up-0123456789";

it.each([
  [{ retyr: true }, 'no option "retyr". Did you mean "retry"?'],
  [{ breaker: true }, 'Did you mean "circuitBreaker"?'],
  [{ cache: { ttl: 5 } }, '"cache.ttl". Did you mean "ttlMs"?'],
  [{ models: { a: [{ provider: "xai", api_key: secret }] } }, '"models.a[0].api_key". Did you mean "apiKey"?'],
  [{ targets: { provider: "xai", [`apiKey:${secret}`]: null } }, '"targets.apiKey…". Did you mean "apiKey"?'],
  [{ retry: { attempts: secret } }, '"retry.attempts" must be a number.'],
  [{ retry: { attempts: 0 } }, '"retry.attempts" must be at least 1.'],
  [{ cache: secret }, '"cache" must be an object, or true or false.'],
  [{ budget: { limits: [{ usd: 1, per: secret }] } }, '"budget.limits[0].per" must be "second" or "minute"'],
  [
    { targets: ["antropic/a"] },
    '"targets[0]" is not provider/model, as in openai/gpt-6-luna. Did you mean "anthropic"',
  ],
  [{ targets: secret }, '"targets" is not provider/model'],
  [{ targets: [] }, '"targets" must have at least 1 item.'],
  [{ targets: { model: "a" } }, '"targets" must have either "provider" or "complete".'],
  [{ targets: { provider: "xai", baseUrl: secret } }, '"targets.baseUrl" must be an http or https URL.'],
  [{ targets: { provider: "xai", region: "eu" } }, '"targets.region" is only for bedrock.'],
  [{ targets: undefined }, 'give "targets"'],
  [{ stores: {} }, '"stores" needs "name"'],
  [{ pii: { mode: "hash" } }, /in "pii", .*hashKey/],
])("says what is wrong with %j, and prints no secret", (wrong, message) => {
  const build = () => stack({ targets: "openai/a", ...wrong } as StackConfig);
  expect(build).toThrow(message);
  expect(build).not.toThrow(secret);
});

it("gives a program's own keys the same messages, all at once", () => {
  const file = z.strictObject({ port: z.int().max(65_535), stack: stackSchema });
  expect(checkConfig(file, { port: 1, stack: { pii: true } }, "app")).toEqual({ port: 1, stack: { pii: true } });
  expect(() => checkConfig(file, { port: 70_000, prot: 1, stack: { pii: 1 } }, "app")).toThrow(
    [
      'app: "port" must be at most 65535.',
      'app: "stack.pii" must be an object, or true or false.',
      'app: there is no option "prot". Did you mean "port"? The options there are port, stack.',
    ].join("\n"),
  );
});
