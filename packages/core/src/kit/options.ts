import { isRecord } from "./json.js";

/** What one option takes. */
export interface Rule {
  /** Finishes the sentence "... must be". */
  readonly expected: string;
  test(value: unknown): boolean;
  readonly required?: boolean;
  /** A wrong string is quoted only where it cannot be a secret. */
  readonly quotesText?: boolean;
}

const maxTimerMs = 2 ** 31 - 1;

function numeric(noun: string, isKind: (value: number) => boolean): (min: number, max?: number) => Rule {
  return (min, max = Number.POSITIVE_INFINITY) => ({
    expected: Number.isFinite(max) ? `${noun} from ${min} to ${max}` : `${noun} of at least ${min}`,
    test: (value) => typeof value === "number" && isKind(value) && value >= min && value <= max,
  });
}

/** The common rules. Any object with `expected` and `test` is one too. */
export const accepts = {
  integer: numeric("a whole number", Number.isSafeInteger),
  number: numeric("a number", Number.isFinite),
  /** Milliseconds that a timer can hold. */
  duration: (min = 0): Rule => numeric("a number of milliseconds", Number.isFinite)(min, maxTimerMs),
  text: { expected: "a non-empty string", test: (value: unknown) => typeof value === "string" && value !== "" },
  boolean: { expected: "true or false", test: (value: unknown) => typeof value === "boolean" },
  function: { expected: "a function", test: (value: unknown) => typeof value === "function" },
  object: { expected: "an object", test: isRecord },
  oneOf: (...choices: readonly unknown[]): Rule => ({
    expected: choices.map((choice) => (typeof choice === "string" ? `"${choice}"` : String(choice))).join(" or "),
    test: (value) => choices.includes(value),
    quotesText: true,
  }),
  either: (...rules: readonly Rule[]): Rule => ({
    expected: rules.map((rule) => rule.expected).join(", or "),
    test: (value) => rules.some((rule) => rule.test(value)),
  }),
  list: (item: Rule, minLength = 0): Rule => ({
    expected: `a list${minLength > 0 ? ` of at least ${minLength}` : ""}, each item ${item.expected}`,
    test: (value) => Array.isArray(value) && value.length >= minLength && value.every((entry) => item.test(entry)),
  }),
  required: (rule: Rule): Rule => ({ ...rule, required: true }),
};

/**
 * Throws a `TypeError` for an unknown or wrong option, with its name and what it takes. `undefined` is "not given".
 *
 * @example
 * checkOptions("retry", options, { attempts: accepts.integer(1), baseMs: accepts.duration() });
 */
export function checkOptions<Options extends object>(
  owner: string,
  options: Options,
  rules: { readonly [Name in keyof NoInfer<Options>]-?: Rule },
): void {
  if (!isRecord(options)) {
    const hint = typeof options === "function" ? ` To wrap a function, write ${owner}()(fn).` : "";
    throw new TypeError(`${owner}: the options must be an object, but got ${describe(options)}.${hint}`);
  }
  for (const name of Object.keys(options)) {
    if (Object.hasOwn(rules, name)) continue;
    throw new TypeError(`${owner}: there is no option "${name}". It takes ${Object.keys(rules).join(", ")}.`);
  }
  for (const [name, rule] of Object.entries<Rule>(rules)) {
    const value = options[name];
    if (value === undefined ? !rule.required : rule.test(value)) continue;
    throw new TypeError(`${owner}: "${name}" must be ${rule.expected}, but got ${describe(value, rule.quotesText)}.`);
  }
}

function describe(value: unknown, quotesText = false): string {
  if (typeof value === "string") return quotesText || value === "" ? JSON.stringify(value.slice(0, 40)) : "a string";
  if (typeof value === "function") return "a function";
  if (Array.isArray(value)) return `a list of ${value.length}`;
  return isRecord(value) ? "an object" : String(value);
}
