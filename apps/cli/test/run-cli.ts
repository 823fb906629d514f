import { execFile } from "node:child_process";
import { constants } from "node:os";
import { fileURLToPath } from "node:url";

/** The built command, or the bundle that CLI_MAIN names. */
export const cliMain = process.env.CLI_MAIN ?? fileURLToPath(new URL("../dist/main.js", import.meta.url));

const repositoryRoot = fileURLToPath(new URL("../../../", import.meta.url));

/** Runs the command as a process, with only the given variables, from the repository's root unless `cwd` is given. */
export function runCli(args, env = {}, { stdin = "" as string | Uint8Array, cwd = repositoryRoot } = {}) {
  return new Promise<{ code: number; stdout: string; stderr: string }>((resolve) => {
    const options = { env, cwd, timeout: 50_000, maxBuffer: 64 * 1024 * 1024 };
    const child = execFile(process.execPath, [cliMain, ...args], options, (error, stdout, stderr) => {
      // A process that was killed has no code of its own, and must not pass for a success.
      const code = error?.signal ? 128 + constants.signals[error.signal] : Number(error?.code ?? 0);
      resolve({ code, stdout, stderr });
    });
    // A command may exit without reading its input.
    child.stdin?.on("error", () => {}).end(stdin);
  });
}
