import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const installed = fileURLToPath(new URL("../../../node_modules/.pnpm", import.meta.url));
const filesOfEachKind = 3;
const length = 6_000;

function filesIn(folder: string): string[] {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    return entry.isDirectory() ? filesIn(path) : entry.isFile() ? [path] : [];
  });
}

/** What a tool that reads files would return: the start of a few docs and sources, evenly spread, from each package. */
export function installedFiles(): string[] {
  const packages = readdirSync(installed).filter((name) => name.includes("@"));
  const texts = packages.flatMap((name) => {
    const files = filesIn(join(installed, name)).sort();
    return [/\.mdx?$/, /\.m?[jt]s$/].flatMap((kind) => {
      const ofKind = files.filter((path) => kind.test(path));
      const step = Math.ceil(ofKind.length / filesOfEachKind);
      return ofKind.filter((_, at) => at % step === 0).map((path) => readFileSync(path, "utf8").slice(0, length));
    });
  });
  return [...new Set(texts)];
}
