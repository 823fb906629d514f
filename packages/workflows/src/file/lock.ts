import { createHash, randomUUID } from "node:crypto";
import { readdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { basename, dirname, join } from "node:path";

/**
 * Claims a file, or throws. Gives the function that releases it.
 *
 * Each claimant writes a marker of its own and then looks for others, so two can never both win, and clearing a dead
 * process's marker can never clear a live one's.
 */
export function lock(path: string): () => void {
  const prefix = `${basename(path)}.lock-`;
  const host = createHash("sha256").update(hostname()).digest("hex").slice(0, 8);
  const own = `${path}.lock-${host}-${process.pid}-${randomUUID().slice(0, 8)}`;
  const release = (): void => rmSync(own, { force: true });
  writeFileSync(own, "", { flag: "wx" });
  try {
    for (const name of readdirSync(dirname(path))) {
      if (!name.startsWith(prefix) || name === basename(own)) continue;
      const [, itsHost, pid] = /^([\da-f]{8})-(\d+)-[\da-f]{8}$/.exec(name.slice(prefix.length)) ?? [];
      if (!pid) continue;
      const marker = join(dirname(path), name);
      if (itsHost !== host || isRunning(Number(pid), marker)) {
        const holder = `process ${pid}${itsHost === host ? "" : " on another machine"}`;
        throw new Error(`${path} is in use by ${holder}. If that run has ended, delete ${marker}.`);
      }
      rmSync(marker, { force: true });
    }
  } catch (error) {
    release();
    throw error;
  }
  return release;
}

function isRunning(pid: number, marker: string): boolean {
  // A restarted container gives the new process the old one's id.
  if (pid === process.pid) {
    const startedAt = Date.now() - process.uptime() * 1_000;
    return (statSync(marker, { throwIfNoEntry: false })?.mtimeMs ?? 0) >= startedAt;
  }
  try {
    return process.kill(pid, 0); // signal 0 only asks
  } catch (error) {
    return error instanceof Error && "code" in error && error.code === "EPERM";
  }
}
