import { isMap, isNode, isSeq, LineCounter, parseAllDocuments, visit } from "yaml";
import { messageOf } from "../run-case.js";
import { addRow, lineError, maxDepth, printsAsWritten, type Row } from "./row.js";

/** Reads a list of cases, a list under `cases:`, or one case to a document. */
export function readYamlRows(text: string): Row[] {
  const lineCounter = new LineCounter();
  const lineAt = (offset = 0): number => lineCounter.linePos(offset).line;
  const rows: Row[] = [];
  for (const document of parseAllDocuments(text, {
    lineCounter,
    merge: true,
    prettyErrors: false,
    logLevel: "error",
  })) {
    const [error] = document.errors;
    if (error) throw lineError(lineAt(error.pos[0]), `this is not valid YAML: ${error.message}`);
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
    const list = isMap(contents) && isSeq(contents.get("cases")) ? contents.get("cases") : contents;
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
