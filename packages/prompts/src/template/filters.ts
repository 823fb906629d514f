import { type FilterImplOptions, type Liquid, toValue } from "liquidjs";
import { print, toJson } from "./print.js";

/** Makes an operand safe for a filter. `at` is 0 for its input, and counts its arguments from 1. */
type Prepare = (operand: unknown, filter: string, at: number) => unknown;

const asText: Prepare = (operand) => {
  const value: unknown = toValue(operand);
  // Nothing stays nothing, for a `default` further on.
  if (value === null || operand === undefined || typeof value === "boolean") return operand;
  const text = print(value);
  return typeof value === "number" ? value : text;
};

const asTexts: Prepare = (operand, filter, at) => {
  const value: unknown = toValue(operand);
  if (at > 0 || !Array.isArray(value)) return asText(operand, filter, at);
  if (value.some((item) => toValue(item) === undefined))
    throw new TypeError(`an item for "${filter}" is missing. Drop it with "compact"`);
  return value.map((item) => asText(item, filter, at));
};

const asJson: Prepare = (operand, _, at) => (at === 0 ? JSON.parse(toJson(operand)) : operand);

const asNumber: Prepare = (operand, filter) => {
  const value: unknown = toValue(operand);
  const isMissing = operand !== undefined && value === undefined;
  if (isMissing || Number.isNaN(Number(value ?? 0))) throw new TypeError(`"${filter}" was given what is not a number`);
  return operand;
};

const asNumbers: Prepare = (operand, filter, at) => {
  const value: unknown = toValue(operand);
  // An object's number is in the property that the filter's argument names.
  if (Array.isArray(value)) for (const item of value) if (typeof item === "string") asNumber(item, filter, at);
  return operand;
};

// Left alone, these read an object as "[object Object]", a Map as {}, and "1,200" as 0.
const preparations: readonly (readonly [Prepare, string])[] = [
  [
    asText,
    `append prepend capitalize downcase upcase lstrip rstrip strip squish strip_newlines strip_html newline_to_br
    normalize_whitespace number_of_words remove remove_first remove_last replace replace_first replace_last split
    truncate truncatewords escape escape_once xml_escape url_encode url_decode cgi_escape uri_escape slugify raw`,
  ],
  [asTexts, "join array_to_sentence_string"],
  [asJson, "json jsonify inspect"],
  [asNumber, "abs at_least at_most ceil floor round plus minus times divided_by modulo"],
  [asNumbers, "sum"],
];

function prepared(name: string, filter: FilterImplOptions, prepare: Prepare): FilterImplOptions {
  const { handler, raw } = typeof filter === "function" ? { handler: filter, raw: false } : filter;
  return {
    raw,
    handler(...operands) {
      const [input, ...rest] = operands.map((each, at) => prepare(each, name, at));
      return handler.call(this, input, ...rest);
    },
  };
}

/** Makes Liquid's filters give the right text for any value, or an error. */
export function tightenFilters(engine: Liquid): void {
  for (const [prepare, names] of preparations) {
    for (const name of names.split(/\s+/)) {
      const filter = engine.filters[name];
      if (filter) engine.registerFilter(name, prepared(name, filter, prepare));
    }
  }
}
