import type { Arguments } from "./arguments.js";
import { ConfigError } from "./error.js";
import { readSettings } from "./file.js";
import { checkConfig, type GatewayConfig } from "./schema.js";
import type { Environment } from "./variables.js";

export async function loadConfig(
  { file, overrides }: Pick<Arguments, "file" | "overrides">,
  environment: Environment,
): Promise<GatewayConfig> {
  if (file === undefined) return checkConfig(overrides);
  const settings = await readSettings(file, environment).catch((error: Error) => {
    throw new ConfigError(error.message.replace(/^/gm, () => `${file}: `));
  });
  return { ...checkConfig(settings, file), ...overrides };
}
