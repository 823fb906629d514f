import { heading, lineOf, type Row } from "./row.js";

const benchmarks: Readonly<Record<string, () => Promise<Row[]>>> = {
  call: async () => (await import("./calls.js")).shortCall(),
  chunks: async () => (await import("./calls.js")).chunks(),
};

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(benchmarks);
const unknown = names.find((name) => !Object.hasOwn(benchmarks, name));
if (unknown) {
  console.error(`There is no benchmark "${unknown}". They are: ${Object.keys(benchmarks).join(", ")}.`);
  process.exit(2);
}
console.log(heading);
for (const name of names) for (const row of (await benchmarks[name]?.()) ?? []) console.log(lineOf(row));
