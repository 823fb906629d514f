import { fileURLToPath } from "node:url";
import { expect, it } from "vitest";
import { directionViolations } from "../src/directions.js";
import { madeUpWorkspace } from "./made-up-workspace.js";

it("the workspace's dependencies point one way", { timeout: 60_000 }, () => {
  expect(directionViolations(fileURLToPath(new URL("../../../", import.meta.url)))).toEqual([]);
});

const member = (name, peers = [], source = "", group = "packages") => ({
  [`${group}/${name}/package.json`]: { peerDependencies: Object.fromEntries(peers.map((peer) => [peer, "*"])) },
  [`${group}/${name}/src/index.ts`]: source,
});

const lawful = {
  ...member("core"),
  ...member("retry", ["@llayer/core"], 'import "@llayer/core/kit"; import type { Socket } from "node:net";'),
  ...member("cache", ["@llayer/core", "lru-cache"], 'const load = () => import("node:crypto");'),
  "packages/cache/src/file/index.ts": 'import "node:fs";',
  "packages/cache/src/cache.test.ts": 'import "@llayer/retry";',
  ...member("stream-normalizer", ["@llayer/core"]),
  ...member("providers-a", ["@llayer/stream-normalizer"]),
  ...member("stack", ["@llayer/retry", "@llayer/cache"], 'import "@llayer/cache";'),
  ...member("cli", ["@llayer/stack"], 'import "node:fs";', "apps"),
};

it("accepts subpaths that need Node, lazy and type imports of it, and tests that use siblings", () => {
  expect(directionViolations(madeUpWorkspace(lawful))).toEqual([]);
});

it.each(
  [
    [member("core", ["zod"]), ["core may not depend on zod"]],
    [member("core", [], 'import "zod/v4";'), ["core may not depend on zod"]],
    [member("retry", ["@llayer/cache"]), ["retry may not depend on @llayer/cache"]],
    [member("retry", ["@llayer/stream-normalizer"]), ["retry may not depend on @llayer/stream-normalizer"]],
    [member("providers-b", ["@llayer/providers-a"]), ["providers-b may not depend on @llayer/providers-a"]],
    [member("server", ["@llayer/cli"]), ["server may not depend on @llayer/cli"]],
    [
      member("retry", [], 'type Cache = import("@llayer/cache").Cache;'),
      [
        "retry may not depend on @llayer/cache",
        "packages/retry/src/index.ts imports @llayer/cache, which its package.json does not declare",
      ],
    ],
    [
      member("cli", [], 'await import("@llayer/retry");', "apps"),
      ["apps/cli/src/index.ts imports @llayer/retry, which its package.json does not declare"],
    ],
    [
      member("retry", [], 'export * from "../../cache/src/index.js";'),
      ["packages/retry/src/index.ts reaches into packages/cache/src/index.ts"],
    ],
    [
      { ...member("evals", ["@llayer/workflows"]), ...member("workflows", ["@llayer/evals"]) },
      ["cycle: evals > workflows > evals"],
    ],
    [
      { ...member("timeout", [], 'export * from "./wait.js";'), "packages/timeout/src/wait.ts": 'import "timers";' },
      ["timeout's main entry loads timers in packages/timeout/src/wait.ts"],
    ],
    [
      member("stack", ["@llayer/cache"], 'import "@llayer/cache/file";'),
      ["stack's main entry loads node:fs in packages/cache/src/file/index.ts"],
    ],
  ].map(([files, violations]) => [violations, files]),
)("finds %j", (violations, files) => {
  expect(directionViolations(madeUpWorkspace({ ...lawful, ...files }))).toEqual(violations);
});
