import { spawn } from "node:child_process";
import { once } from "node:events";
// Puts the workspace's own pnpm and tools on the PATH.
import "../scripts/workspace.mjs";

// `npm run` describes this checkout in variables that would point a package manager back at it.
const describesCheckout = /^npm_(package_|lifecycle_|config_(local_prefix|loglevel)$)/i;

const offTheNetwork = {
  DO_NOT_TRACK: "1",
  DENO_NO_UPDATE_CHECK: "1",
  npm_config_audit: "false",
  npm_config_fund: "false",
  npm_config_update_notifier: "false",
};

/** Gives a command's standard output, or rejects with all that it printed. */
export async function execute(cwd, command, args, variables = {}) {
  const inherited = Object.entries(process.env).filter(
    ([name]) => !describesCheckout.test(name) && name !== "NODE_PATH",
  );
  const env = { ...Object.fromEntries(inherited), ...offTheNetwork, ...variables };
  const child = spawn(command, args, { cwd, env, stdio: ["ignore", "pipe", "pipe"], timeout: 20 * 60_000 });
  const [stdout, stderr, [status, signal]] = await Promise.all([
    child.stdout.setEncoding("utf8").toArray(),
    child.stderr.setEncoding("utf8").toArray(),
    once(child, "close"),
  ]);
  if (status === 0) return stdout.join("");
  throw new Error(
    `"${command} ${args.join(" ")}" ended with ${status ?? signal}:\n${stdout.join("")}${stderr.join("")}`,
  );
}
