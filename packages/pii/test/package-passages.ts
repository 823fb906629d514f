import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const store = fileURLToPath(new URL("../../../node_modules/.pnpm", import.meta.url));
const files = ["README.md", "readme.md", "CHANGELOG.md", "index.js", "dist/index.js", "lib/index.js"];
// Their examples are phone numbers, accounts and ids.
const aboutPersonalData = /^(?:libphonenumber-js|ibantools|stdnum)@/;
const passage = /.{1,600}[^\n]{0,400}/gs;
const mostOfAFile = 20_000;

/** The opening of each installed package's README, changelog and entry file, in passages of about 600 characters. */
export function packagePassages(): string[] {
  return readdirSync(store)
    .filter((folder) => !aboutPersonalData.test(folder))
    .flatMap((folder) => {
      const name = folder.replace(/(?<=.)@.*/, "").replace("+", "/");
      return files.map((file) => join(store, folder, "node_modules", name, file));
    })
    .filter((path) => existsSync(path))
    .flatMap((path) => readFileSync(path, "utf8").slice(0, mostOfAFile).match(passage) ?? []);
}
