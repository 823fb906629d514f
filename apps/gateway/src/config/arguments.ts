import { parseArgs } from "node:util";
import { ConfigError } from "./error.js";
import type { Environment } from "./variables.js";

export const usage = `Usage: npm run gateway -- [options]

  --config FILE   A YAML or JSON file. Without one, a simulator answers and nothing is spent.
  --port N        Default: PORT, then the file's port, then 8787. 0 picks a free one.
  --host H        Default: the file's host, then 127.0.0.1.
  --reset-admin   Replace a lost admin credential, print the new one and exit.
  --help          Show this.`;

export interface Arguments {
  readonly file: string | undefined;
  /** These take the place of the file's. */
  readonly overrides: { readonly port?: number; readonly host?: string };
  readonly action: "serve" | "reset-admin" | "help";
}

const options = {
  config: { type: "string" },
  port: { type: "string" },
  host: { type: "string" },
  "reset-admin": { type: "boolean" },
  help: { type: "boolean", short: "h" },
} as const;

export function readArguments(args: string[], environment: Environment): Arguments {
  let values: ReturnType<typeof parseArgs<{ options: typeof options }>>["values"];
  try {
    ({ values } = parseArgs({ args, options }));
  } catch (error) {
    throw new ConfigError(`${error instanceof Error ? error.message : error}\n\n${usage}`);
  }
  const { config: file, host, port = environment.PORT || undefined } = values;
  if (port !== undefined && !(/^\d+$/.test(port) && Number(port) <= 65_535)) {
    throw new ConfigError(`${values.port === undefined ? "PORT" : "--port"} must be a whole number from 0 to 65535.`);
  }
  // An empty host would mean every address.
  if (host === "" || file === "") throw new ConfigError(`${host === "" ? "--host" : "--config"} is empty.`);
  return {
    file,
    overrides: { ...(port && { port: Number(port) }), ...(host && { host }) },
    action: values.help ? "help" : values["reset-admin"] ? "reset-admin" : "serve",
  };
}
