import { execFile } from "node:child_process";
import { chownSync, realpathSync } from "node:fs";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import { findProgram } from "../../scripts/programs.mjs";
import { freePort, scratchFolder, startProgram, stopProgram } from "./servers.js";

export interface PostgresServer {
  readonly port: number;
  /** Of an empty database, which needs no password. */
  readonly url: string;
  /** Ends every connection at once, as a crash does. */
  kill(): Promise<void>;
  /** Starts again on the same port, with its data. */
  restart(): Promise<void>;
  close(): Promise<void>;
}

const nobody = 65_534;

/** Call it inside `describeWith("postgres", ...)`. It takes a few seconds. */
export async function startPostgres(): Promise<PostgresServer> {
  const found = findProgram("postgres");
  if (!found) throw new Error('initdb was not found. Call startPostgres inside describeWith("postgres", ...).');
  const initdb = realpathSync(found);
  const folder = scratchFolder();
  // Postgres refuses to run as root.
  const owner = process.getuid?.() === 0 ? { uid: nobody, gid: nobody } : {};
  if (owner.uid) chownSync(folder.path, nobody, nobody);
  const options = { ...owner, cwd: folder.path, env: { PATH: process.env.PATH, LC_ALL: "C" } };
  const data = join(folder.path, "data");
  try {
    await promisify(execFile)(initdb, ["-D", data, "-U", "llayer", "-A", "trust", "-E", "UTF8", "--no-sync"], options);
    const port = await freePort();
    const args = ["-D", data, "-h", "127.0.0.1", "-p", String(port), "-k", "", "-F"];
    const start = () => startProgram(join(dirname(initdb), "postgres"), args, /ready to accept connections/, options);
    let child = await start();
    // SIGKILL would leave the server's children and shared memory behind.
    const kill = (): Promise<void> => stopProgram(child, "SIGQUIT");
    return {
      port,
      url: `postgres://llayer@127.0.0.1:${port}/postgres`,
      kill,
      async restart() {
        await kill();
        child = await start();
      },
      async close() {
        await kill();
        folder.remove();
      },
    };
  } catch (error) {
    folder.remove();
    throw error;
  }
}
