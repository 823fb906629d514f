import { isBuiltin } from "node:module";
import { join, relative, sep } from "node:path";
import { type Import, readImports } from "./imports.js";
import { type Member, readMembers } from "./members.js";

const combiners = new Set(["stack", "server", "testing", "workflows", "evals"]);
// Its client, ioredis, needs Node's sockets, so a web-standard entry would serve no one.
const needsNode = new Set(["redis"]);

interface Unit extends Member {
  readonly isApp: boolean;
  readonly imports: Map<string, Import[]>;
}

/** Each way in which a workspace breaks the rule that dependencies point one way. */
export function directionViolations(root: string): string[] {
  const units = (["packages", "apps"] as const).flatMap((group) =>
    readMembers(root, group).map((member) => ({
      ...member,
      isApp: group === "apps",
      imports: readImports(join(member.folder, "src")),
    })),
  );
  const packages = units.filter((unit) => !unit.isApp);
  const packageNames = new Set(packages.map((unit) => unit.name));
  const sources = new Map(packages.flatMap((unit) => [...unit.imports]));
  return [
    ...units.flatMap((unit) => [...wrongDirections(unit, packageNames), ...undeclaredImports(unit, root)]),
    ...cycles(new Map(packages.map((unit) => [unit.name, used(unit).flatMap(sibling)]))),
    ...packages.filter((unit) => !needsNode.has(unit.name)).flatMap((unit) => nodeImports(unit, sources, root)),
  ];
}

function wrongDirections(unit: Unit, packageNames: Set<string>): string[] {
  const mayKnow = (name: string): boolean => {
    if (unit.isApp || combiners.has(unit.name)) return packageNames.has(name);
    // Vertex serves these two makers' own APIs.
    if (unit.name === "providers-vertex" && ["providers-anthropic", "providers-gemini"].includes(name)) return true;
    return name === "core" || (name === "stream-normalizer" && unit.name.startsWith("providers-"));
  };
  return used(unit)
    .filter((name) => unit.name === "core" || !sibling(name).every(mayKnow))
    .map((name) => `${unit.name} may not depend on ${name}`);
}

function undeclaredImports(unit: Unit, root: string): string[] {
  const names = new Set(declared(unit));
  return [...unit.imports].flatMap(([file, imports]) =>
    imports.flatMap(({ target, isRelative }) => {
      if (isRelative)
        return target.startsWith(unit.folder + sep) ? [] : `${shown(file, root)} reaches into ${shown(target, root)}`;
      const name = packageOf(target);
      if (sibling(name).length === 0 || names.has(name)) return [];
      return `${shown(file, root)} imports ${name}, which its package.json does not declare`;
    }),
  );
}

function cycles(edges: Map<string, string[]>): string[] {
  const finished = new Set<string>();
  const walk = (name: string, path: string[]): string[] => {
    if (path.includes(name)) return [`cycle: ${[...path.slice(path.indexOf(name)), name].join(" > ")}`];
    if (finished.has(name)) return [];
    const found = (edges.get(name) ?? []).flatMap((next) => walk(next, [...path, name]));
    finished.add(name);
    return found;
  };
  return [...edges.keys()].flatMap((name) => walk(name, []));
}

/** Node's modules that load with a package's main entry, through its own files or a sibling's. */
function nodeImports(unit: Unit, sources: Map<string, Import[]>, root: string): string[] {
  const found: string[] = [];
  const reached = new Set([join(unit.folder, "src", "index.ts")]);
  for (const file of reached) {
    for (const { target, isRelative } of sources.get(file)?.filter(({ isEager }) => isEager) ?? []) {
      const [scope, name = "", ...subpath] = target.split("/");
      if (isRelative) reached.add(target);
      else if (scope === "@llayer") reached.add(join(root, "packages", name, "src", ...subpath, "index.ts"));
      else if (target.startsWith("node:") || isBuiltin(target))
        found.push(`${unit.name}'s main entry loads ${target} in ${shown(file, root)}`);
    }
  }
  return found;
}

function declared({ manifest }: Unit): string[] {
  return Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies, ...manifest.optionalDependencies });
}

/** The packages that a unit declares or really imports. */
function used(unit: Unit): string[] {
  const imported = [...unit.imports.values()]
    .flat()
    .filter(({ target, isRelative }) => !isRelative && !isBuiltin(target));
  return [...new Set([...declared(unit), ...imported.map(({ target }) => packageOf(target))])];
}

function packageOf(specifier: string): string {
  return specifier.split("/", specifier.startsWith("@") ? 2 : 1).join("/");
}

function sibling(packageName: string): string[] {
  return packageName.startsWith("@llayer/") ? [packageName.slice("@llayer/".length)] : [];
}

function shown(file: string, root: string): string {
  return relative(root, file).replaceAll(sep, "/");
}
