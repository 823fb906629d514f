// Runs one of the workspace's tools, after installing it if need be: run.mjs <tool> [argument...]
import { fetchPnpm, install, run } from "./workspace.mjs";

const [tool, ...args] = process.argv.slice(2);
if (!tool) throw new Error("Usage: run.mjs <tool> [argument...]");
// pnpm is how an outdated lockfile gets mended, so it must not wait for a frozen install.
if (tool === "pnpm") fetchPnpm();
else install();
process.exit(run(tool, args).status);
