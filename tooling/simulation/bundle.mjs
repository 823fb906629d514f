import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";
import { root } from "../scripts/workspace.mjs";

/**
 * Bundles the simulation with the layers' source, which needs no build and lets a fault be planted without a file
 * being touched. Gives the bundle's path.
 * @param {import("./planted-faults.mjs").PlantedFault} [fault]
 */
export async function bundle(fault) {
  const outfile = join(root, ".cache", "simulation", `${process.pid}.mjs`);
  /** @type {import("esbuild").Plugin} */
  const plugin = {
    name: "simulation",
    setup(bundler) {
      // Other people's packages are loaded from where they are installed, and only when they are needed.
      bundler.onResolve({ filter: /^[^./]/ }, async ({ path, kind, resolveDir, pluginData }) => {
        if (pluginData || /^(@llayer\/|node:|[A-Z]:)/.test(path)) return undefined;
        const found = await bundler.resolve(path, { kind, resolveDir, pluginData: true });
        return found.errors.length > 0 ? found : { path: pathToFileURL(found.path).href, external: true };
      });
      bundler.onLoad({ filter: /\.ts$/ }, async ({ path }) => {
        if (!fault || path !== join(root, "packages", fault.file)) return undefined;
        const [before, after, ...more] = (await readFile(path, "utf8")).split(fault.find);
        if (after === undefined || more.length > 0) {
          throw new Error(`"${fault.name}" needs \`${fault.find}\` once in ${fault.file}. Update planted-faults.mjs.`);
        }
        return { contents: before + fault.put + after, loader: "ts" };
      });
    },
  };
  await build({
    entryPoints: [join(root, "tooling", "simulation", "src", "main.ts")],
    tsconfig: join(root, "tsconfig.json"),
    outfile,
    bundle: true,
    format: "esm",
    platform: "node",
    logLevel: "silent",
    plugins: [plugin],
  });
  return outfile;
}
