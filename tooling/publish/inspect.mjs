import { readFileSync } from "node:fs";
import { checkPackage, createPackageFromTarballData } from "@arethetypeswrong/core";
import { publint } from "publint";
import { formatMessage } from "publint/utils";

const required = ["package.json", "README.md", "LICENSE"];
const built = /^dist\/[\w-]+\.(c?js(\.map)?|d\.c?ts)$/;

/** What is wrong with a tarball, by publint, by attw and by its list of files. */
export async function problemsOf(tarball) {
  const bytes = new Uint8Array(readFileSync(tarball));
  const { messages, pkg: manifest } = await publint({ pack: { tarball: bytes.buffer }, level: "warning" });
  const contents = createPackageFromTarballData(bytes);
  const files = contents.listFiles().map((path) => path.slice(`/node_modules/${manifest.name}/`.length));
  const isNeeded = (file) =>
    built.test(file) || [...required, "CHANGELOG.md"].includes(file) || (manifest.bin && file.startsWith("examples/"));

  return [
    ...messages.map((message) => `publint: ${formatMessage(message, manifest, { color: false })}`),
    ...(manifest.exports ? await typeProblems(contents) : []),
    ...required.filter((file) => !files.includes(file)).map((file) => `lacks ${file}`),
    ...files.filter((file) => !isNeeded(file)).map((file) => `ships ${file}`),
  ];
}

async function typeProblems(contents) {
  const { types, problems } = await checkPackage(contents);
  return types ? problems.map((problem) => `attw: ${JSON.stringify(problem)}`) : ["attw: no types"];
}
