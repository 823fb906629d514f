import { type Document, isMap, isNode, isSeq, LineCounter, parseAllDocuments, visit, type YAMLMap } from "yaml";
import { messageOf } from "../run-case.js";
import { addRow, lineError, maxDepth, printsAsWritten, type Row, wrappedListName } from "./row.js";

/** Reads a list of cases, a list under a key such as `cases:`, or one case to a document. */
export function readYamlRows(text: string): Row[] {
  const lineCounter = new LineCounter();
  const lineAt = (offset = 0): number => lineCounter.linePos(offset).line;
  const rows: Row[] = [];
  const documents = parseAllDocuments(text, { lineCounter, merge: true, prettyErrors: false, logLevel: "error" });
  for (const document of documents) {
    const [error] = document.errors;
    if (error) throw lineError(lineAt(error.pos[0]), `this is not valid YAML: ${error.message}${unseenCause(text)}`);
    visit(document, {
      Collection(_key, node, path) {
        if (path.length > 2 * maxDepth) throw lineError(lineAt(node.range?.[0]), `nested more than ${maxDepth} deep.`);
      },
      Alias(_key, node, path) {
        if (path.some((parent) => isNode(parent) && "anchor" in parent && parent.anchor === node.source)) {
          throw lineError(lineAt(node.range?.[0]), "an alias refers to the value that holds it.");
        }
      },
      Scalar(_key, node) {
        const { value, source = "" } = node;
        if (typeof value === "symbol" || typeof value === "string" || value === null) return;
        if (typeof value === "number" ? !printsAsWritten(source) : String(value) !== source) node.value = source;
      },
    });
    const { contents } = document;
    const list = isMap(contents) ? (wrappedList(contents, document, documents.length === 1) ?? contents) : contents;
    for (const node of isSeq(list) ? list.items : [list]) {
      if (!isNode(node)) continue;
      const line = lineAt(node.range?.[0]);
      let value: unknown;
      try {
        value = node.toJS(document);
      } catch (cause) {
        throw lineError(line, messageOf(cause));
      }
      if (value !== null) addRow(rows, { line, value });
    }
  }
  return rows;
}

/** The parser's own words for these faults point elsewhere, and an editor does not show them. */
function unseenCause(text: string): string {
  if (/^ *\t/m.test(text)) return ". The file indents with tabs; use spaces.";
  return /[:-]\u00a0|^ *\u00a0/m.test(text) ? ". The file has a no-break space where YAML needs a plain one." : "";
}

function wrappedList(map: YAMLMap, document: Document, isAlone: boolean): unknown {
  if (isSeq(map.get("cases"))) return map.get("cases");
  const name = isAlone ? wrappedListName(map.toJS(document)) : undefined;
  return name === undefined ? undefined : map.get(name);
}
