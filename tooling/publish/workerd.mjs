import { readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { execute } from "./execute.mjs";

const needsNode = /\/(file|redis|testing)$/;

/**
 * Bundles the smoke test as a Worker's build would, and runs it without Node compatibility.
 * A Worker cannot listen, so the simulator stays in this process, and the Worker may reach loopback alone.
 */
export async function smokeInWorkerd(project, workerd, esbuild) {
  const entries = JSON.parse(readFileSync(join(project, "entries.json"), "utf8")).filter(
    (entry) => !needsNode.test(entry),
  );
  writeFileSync(join(project, "worker.mjs"), workerSource(entries));
  const target = ["--format=esm", "--platform=browser", "--conditions=workerd,worker"];
  await execute(project, esbuild, ["worker.mjs", "--bundle", ...target, "--outfile=bundle.js"]);

  const require = createRequire(join(project, "package.json"));
  const provider = await require("@llayer/testing").simulator(require("./job.cjs").simulatorOptions);
  try {
    writeFileSync(join(project, "worker.capnp"), configuration(provider.baseUrl));
    return await execute(project, workerd, ["test", "worker.capnp"]);
  } finally {
    await provider.close();
  }
}

function workerSource(entries) {
  return `import job from "./job.cjs";
${entries.map((entry, index) => `import * as entry${index} from "${entry}";`).join("\n")}
const modules = { ${entries.map((entry, index) => `"${entry}": entry${index}`).join(", ")} };
export default {
  async test(_, env) {
    console.log(await job.smoke((name) => modules[name], Object.keys(modules), env.BASE_URL));
  },
};`;
}

function configuration(baseUrl) {
  return `using Workerd = import "/workerd/workerd.capnp";
const config :Workerd.Config = (services = [
  (name = "smoke", worker = (
    modules = [(name = "bundle.js", esModule = embed "bundle.js")],
    compatibilityDate = "2025-01-01",
    bindings = [(name = "BASE_URL", text = "${baseUrl}")],
    globalOutbound = "loopback",
  )),
  (name = "loopback", network = (allow = ["127.0.0.1/32"])),
]);`;
}
