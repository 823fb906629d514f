// npm run new-package -- <name> "<description>" [subpath...]
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";

const [name = "", description, ...subpaths] = process.argv.slice(2);
if (!description || ![name, ...subpaths].every((word) => /^[a-z][a-z0-9-]*$/.test(word))) {
  console.error('Usage: npm run new-package -- <lower-case-name> "<description>" [subpath...]');
  process.exit(2);
}
const packages = new URL("../../packages/", import.meta.url);
const folder = new URL(`${name}/`, packages);
if (existsSync(folder)) {
  console.error(`packages/${name} exists already.`);
  process.exit(1);
}

const { version } = JSON.parse(readFileSync(new URL("core/package.json", packages), "utf8"));
/** @param {string} file */
const builds = (file) => ({
  import: { types: `./dist/${file}.d.ts`, default: `./dist/${file}.js` },
  require: { types: `./dist/${file}.d.cts`, default: `./dist/${file}.cjs` },
});
/** @param {(subpath: string) => [string, unknown]} entry */
const bySubpath = (entry) => Object.fromEntries(subpaths.map(entry));
const manifest = {
  name: `@llayer/${name}`,
  version,
  description,
  license: "MIT",
  type: "module",
  sideEffects: false,
  engines: { node: ">=20" },
  files: ["dist"],
  main: "./dist/index.cjs",
  types: "./dist/index.d.cts",
  exports: { ".": builds("index"), ...bySubpath((subpath) => [`./${subpath}`, builds(subpath)]) },
  ...(subpaths.length > 0 && {
    typesVersions: { "*": bySubpath((subpath) => [subpath, [`./dist/${subpath}.d.cts`]]) },
  }),
  scripts: { build: "llayer-build", prepack: `pnpm --filter "@llayer/${name}..." run build` },
  peerDependencies: { "@llayer/core": `^${version}` },
  devDependencies: { "@llayer/core": "workspace:*" },
};

for (const subpath of ["", ...subpaths]) {
  const source = new URL(`src/${subpath && `${subpath}/`}`, folder);
  mkdirSync(source, { recursive: true });
  writeFileSync(new URL("index.ts", source), "export {};\n");
}
writeFileSync(new URL("package.json", folder), `${JSON.stringify(manifest, null, 2)}\n`);
writeFileSync(new URL("README.md", folder), `# @llayer/${name}\n\n${description}\n`);
console.log(`Made packages/${name}. Link it with: npm run pnpm -- install`);
if (subpaths.length > 0) console.log("Add each subpath to `paths` in tsconfig.json.");
