import { readdirSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";
import { type Member, readMembers } from "./members.js";

const printer = ts.createPrinter({ removeComments: true, newLine: ts.NewLineKind.LineFeed });

/** The public types of every built package and subpath, by the name of its report: core.d.ts, core.kit.d.ts. */
export function apiReports(root: string): Map<string, string> {
  return new Map(readMembers(root, "packages").flatMap(reportsOf));
}

function reportsOf({ name, folder, manifest }: Member): [string, string][] {
  const dist = join(folder, "dist");
  const files = readdirSync(dist).filter((file) => file.endsWith(".d.ts"));
  const program = ts.createProgram(
    files.map((file) => join(dist, file)),
    { noLib: true, noResolve: true, types: [], moduleResolution: ts.ModuleResolutionKind.Bundler },
  );
  const checker = program.getTypeChecker();
  const exportsOf = (entry: string): ts.Symbol[] => {
    const source = program.getSourceFile(join(dist, `${entry}.d.ts`));
    const symbol = source && checker.getSymbolAtLocation(source);
    if (!symbol) throw new Error(`packages/${name}/dist/${entry}.d.ts is missing or empty. Run: npm run build`);
    return checker.getExportsOfModule(symbol);
  };

  const main = exportsOf("index");
  const inMain = new Map(main.map((symbol) => [originOf(symbol, checker), importLine(symbol.name, manifest.name)]));
  const subpaths = Object.keys(manifest.exports ?? {}).filter((path) => path !== "." && path !== "./package.json");
  return [
    [`${name}.d.ts`, report(main, checker, new Map())],
    ...subpaths.map((path): [string, string] => [
      `${name}.${path.slice(2)}.d.ts`,
      report(exportsOf(path.slice(2)), checker, inMain),
    ]),
  ];
}

/** Prints the exports and all that they mention, sorted, so that where the bundler put a type makes no difference. */
function report(exported: ts.Symbol[], checker: ts.TypeChecker, reportedElsewhere: Map<ts.Symbol, string>): string {
  const imports = new Set<string>();
  const declarations = new Map<string, string>();
  const reached = new Set(exported.map((symbol) => originOf(symbol, checker)));
  const reach = (node: ts.Node): void => {
    const symbol = ts.isIdentifier(node) ? checker.getSymbolAtLocation(node) : undefined;
    if (symbol) reached.add(originOf(symbol, checker));
    node.forEachChild(reach);
  };

  // A Set's iterator also visits what is added on the way.
  for (const symbol of reached) {
    const line = reportedElsewhere.get(symbol) ?? foreignImport(symbol);
    const statements = line ? [] : (symbol.declarations ?? []).flatMap(statementOf);
    if (line) imports.add(line);
    if (statements.length === 0) continue;
    statements.forEach(reach);
    const printed = statements.map((node) => printer.printNode(ts.EmitHint.Unspecified, node, node.getSourceFile()));
    declarations.set(symbol.name, printed.join("\n"));
  }

  const names = exported.map((symbol) => {
    const { name: local, flags } = originOf(symbol, checker);
    // The bundler marks a type as one only while it lies in the entry's own file.
    const isType = isTypeOnly(symbol) || !(flags & (ts.SymbolFlags.Value | ts.SymbolFlags.Alias));
    return `    ${isType ? "type " : ""}${local === symbol.name ? local : `${local} as ${symbol.name}`},`;
  });
  const sections = [
    [...imports].sort().join("\n"),
    ["export {", ...names.sort(), "};"].join("\n"),
    ...[...declarations.keys()].sort().map((name) => declarations.get(name)),
  ];
  return `${sections.filter(Boolean).join("\n\n")}\n`;
}

/** Follows re-exports through the bundler's chunks, as far as the package's edge. */
function originOf(symbol: ts.Symbol, checker: ts.TypeChecker): ts.Symbol {
  if (!(symbol.flags & ts.SymbolFlags.Alias) || foreignImport(symbol)) return symbol;
  const next = checker.getImmediateAliasedSymbol(symbol);
  if (!next) throw new Error(`The declaration of ${symbol.name} is missing from dist. Run: npm run build`);
  return originOf(next, checker);
}

/** The import that brings a name from another package, if that is where it comes from. */
function foreignImport(symbol: ts.Symbol): string | undefined {
  const node = symbol.declarations?.[0];
  const statement = ts.findAncestor(node, (up) => ts.isImportDeclaration(up) || ts.isExportDeclaration(up));
  const from = statement?.moduleSpecifier;
  if (!node || !from || !ts.isStringLiteral(from) || from.text.startsWith(".")) return undefined;
  if (!ts.isImportSpecifier(node) && !ts.isExportSpecifier(node))
    return `import ${ts.isNamespaceImport(node) ? "* as " : ""}${symbol.name} from "${from.text}";`;
  return importLine(node.propertyName ? `${node.propertyName.text} as ${symbol.name}` : symbol.name, from.text);
}

function importLine(name: string, from: string): string {
  return `import { ${name} } from "${from}";`;
}

/** Members and parameters are declarations too, but are printed with what holds them. */
function statementOf(declaration: ts.Declaration): ts.Node[] {
  const node = ts.isVariableDeclaration(declaration) ? declaration.parent.parent : declaration;
  return node.parent && ts.isSourceFile(node.parent) ? [node] : [];
}

function isTypeOnly(symbol: ts.Symbol): boolean {
  return symbol.declarations?.some(ts.isTypeOnlyImportOrExportDeclaration) ?? false;
}
