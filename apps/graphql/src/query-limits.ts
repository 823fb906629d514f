import { type DocumentNode, Kind, type SelectionSetNode } from "graphql";
import type { Plugin } from "graphql-yoga";
import { badRequest } from "./errors.js";

// The introspection query that GraphQL tools send fits within all three.
const maxTokens = 1_000;
const maxSelections = 500;
const maxDepth = 20;

/** Fragments count each time they are spread, since a few of them can stand for millions of fields. */
function checkSize({ definitions }: DocumentNode): void {
  const fragments = new Map<string, SelectionSetNode>();
  for (const each of definitions) {
    if (each.kind === Kind.FRAGMENT_DEFINITION) fragments.set(each.name.value, each.selectionSet);
  }
  let selections = 0;
  function walk(set: SelectionSetNode | undefined, depth: number): void {
    for (const each of set?.selections ?? []) {
      if (depth > maxDepth) throw badRequest(`The query nests deeper than ${maxDepth} levels.`, 400);
      if (++selections > maxSelections) throw badRequest(`The query has more than ${maxSelections} selections.`, 400);
      walk(each.kind === Kind.FRAGMENT_SPREAD ? fragments.get(each.name.value) : each.selectionSet, depth + 1);
    }
  }
  for (const each of definitions) if ("selectionSet" in each) walk(each.selectionSet, 1);
}

/** Refuses while parsing, because validating a large query is itself slow. */
export const queryLimits: Plugin = {
  onParse({ parseFn, setParseFn }) {
    setParseFn((source, options) => {
      const document = parseFn(source, { ...options, maxTokens });
      checkSize(document);
      return document;
    });
  },
};
