import { existsSync, readFileSync } from "node:fs";
import { describe, it } from "vitest";

const sharedFolder = new URL("../../../../shared/", import.meta.url);

export function readShared(path: string): string {
  return readFileSync(new URL(path, sharedFolder), "utf8");
}

export function readSharedLines<Row>(path: string): Row[] {
  return readShared(path)
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
}

type SharedFolder = "wire" | "pii" | "guard" | "traffic" | "files";

/** A suite on third-party data that lies beside the repository. Its body runs only where that data is. */
export function describeShared(folder: SharedFolder, title: string, suite: () => void): void {
  if (existsSync(new URL(folder, sharedFolder))) describe(title, suite);
  else it.skip(`${title} (needs ../shared/${folder})`);
}
