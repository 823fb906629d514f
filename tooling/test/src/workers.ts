import { fork } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { scratchFolder } from "./servers.js";

/** What a worker's module exports: functions that take and give plain data. */
type Commands = Record<string, (...args: never[]) => unknown>;

export interface Worker<Module extends Commands> {
  /** Runs one of the module's exports in the child. It rejects if that throws, or if the child ends first. */
  run<Name extends keyof Module>(
    name: Name,
    ...args: Parameters<Module[Name]>
  ): Promise<Awaited<ReturnType<Module[Name]>>>;
  /** SIGKILL: no `finally` runs. */
  kill(): Promise<void>;
}

export interface WorkerBundle<Module extends Commands> {
  start(): Worker<Module>;
  /** Kills every child, and removes the bundle. */
  close(): Promise<void>;
}

interface Reply {
  readonly id: number;
  readonly value?: unknown;
  readonly error?: unknown;
}

const serve = `
process.on("message", async ({ id, name, args }) => {
  try {
    process.send({ id, value: await commands[name](...args) });
  } catch (error) {
    process.send({ id, error });
  }
});
process.on("disconnect", () => process.exit());`;

/** Bundles a TypeScript module with the packages' source, so that real processes can run it with no prior build. */
export async function bundleWorker<Module extends Commands>(module: URL): Promise<WorkerBundle<Module>> {
  const { build } = await import("esbuild");
  const folder = scratchFolder();
  const outfile = join(folder.path, "worker.mjs");
  await build({
    stdin: {
      contents: `import * as commands from ${JSON.stringify(fileURLToPath(module))};${serve}`,
      resolveDir: folder.path,
    },
    tsconfig: fileURLToPath(new URL("../../../tsconfig.json", import.meta.url)),
    // CommonJS dependencies require Node's own modules.
    banner: { js: 'const require = (await import("node:module")).createRequire(import.meta.url);' },
    bundle: true,
    platform: "node",
    format: "esm",
    outfile,
  });
  const workers: Worker<Module>[] = [];
  return {
    start() {
      const worker = startWorker<Module>(outfile);
      workers.push(worker);
      return worker;
    },
    async close() {
      await Promise.all(workers.map((worker) => worker.kill()));
      folder.remove();
    },
  };
}

function startWorker<Module extends Commands>(file: string): Worker<Module> {
  const child = fork(file, { execArgv: [], serialization: "advanced", stdio: ["ignore", "ignore", "pipe", "ipc"] });
  let stderr = "";
  child.stderr?.on("data", (chunk: Buffer) => {
    stderr = (stderr + chunk).slice(-8_000);
  });
  const ended = once(child, "close");
  const waiting = new Map<number, (reply: Reply) => void>();
  child.on("message", (reply: Reply) => waiting.get(reply.id)?.(reply));
  let lastId = 0;
  return {
    run: (name, ...args) =>
      new Promise((resolve, reject) => {
        const id = ++lastId;
        waiting.set(id, (reply) => {
          waiting.delete(id);
          if ("error" in reply) reject(reply.error);
          else resolve(reply.value as never); // the child ran the export that this type was read from
        });
        ended.then(() => reject(new Error(`The worker ended during ${String(name)}:\n${stderr}`)), reject);
        child.send({ id, name, args }, () => {}); // a dead child is reported above, with what it printed
      }),
    async kill() {
      child.kill("SIGKILL");
      await ended;
    },
  };
}
