import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const root = new URL("../../", import.meta.url);
const { paths } = JSON.parse(readFileSync(new URL("tsconfig.json", root), "utf8")).compilerOptions;

// Tests import packages by name and get their source, by the same table that the type checker uses.
const alias = Object.entries<string[]>(paths).map(([name, [source = ""]]) => ({
  find: new RegExp(`^${name.replace("*", "(?!test-preset)([\\w-]+)")}$`),
  replacement: fileURLToPath(new URL(source, root)).replace("*", "$1"),
}));

export default defineConfig({
  resolve: { alias },
  esbuild: { target: "es2022" },
  test: {
    root: fileURLToPath(root),
    include: ["{packages,apps,tooling}/*/{src,test}/**/*.test.ts"],
    setupFiles: ["tooling/test/src/isolate.ts"],
    maxWorkers: "100%",
    testTimeout: 60_000,
    hookTimeout: 60_000,
    restoreMocks: true,
    unstubEnvs: true,
    unstubGlobals: true,
    typecheck: { include: ["{packages,apps}/*/src/**/*.test-d.ts"], tsconfig: "tooling/test/tsconfig.types.json" },
  },
});
