import { accepts, checkOptions, isRecord, type Rule } from "@llayer/core/kit";
import { fromCell } from "./cells.js";
import { fitsNumber } from "./template/print.js";

export type Values = Readonly<Record<string, unknown>>;

/** What a prompt needs of a Standard Schema, such as zod's, valibot's or arktype's. */
export interface VariablesSchema<Input = unknown> {
  readonly "~standard": {
    readonly validate: (value: unknown) => Verdict | Promise<Verdict>;
    readonly types?: { readonly input: Input } | undefined;
  };
}

interface Issue {
  readonly message: string;
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
}

type Verdict = { readonly value: unknown; readonly issues?: undefined } | { readonly issues: readonly Issue[] };

type VariableType = "string" | "number" | "boolean" | "list" | "object";

interface Declaration {
  readonly type: VariableType;
  readonly optional?: boolean;
  readonly default?: unknown;
  readonly description?: string;
}

/** Each variable's type, as front matter declares it. One is required unless it is `optional` or has a `default`. */
export type VariableDeclarations = Readonly<Record<string, VariableType | Declaration>>;

const decimal = /^-?\d+(\.\d+)?$/;
const booleans = new Map<unknown, boolean>([
  [true, true],
  [false, false],
  ["true", true],
  ["false", false],
]);

// Each gives `undefined` for a wrong value. CSV cells and form fields are always text, so "3" and "true" are taken.
const readers: Record<VariableType, (value: unknown) => unknown> = {
  string: (value) => (typeof value === "string" ? value : undefined),
  number(value) {
    const text = typeof value === "bigint" ? String(value) : value;
    // Digits that a number would round stay as text, which prints exactly.
    if (typeof text === "string" && decimal.test(text)) return fitsNumber(text) ? Number(text) : text;
    return Number.isFinite(value) ? value : undefined;
  },
  boolean: (value) => booleans.get(value),
  list: (value) => (Array.isArray(value) || value instanceof Set ? [...value] : undefined),
  object: (value) => (isRecord(value) ? value : undefined),
};

export const variablesRule: Rule = {
  expected: "a Standard Schema, or each variable's type by name",
  test: (value) => isRecord(value) || isSchema(value),
};

export function isSchema(value: unknown): value is VariablesSchema {
  return (isRecord(value) || typeof value === "function") && "~standard" in value;
}

function declaredChecker(owner: string, declarations: VariableDeclarations): (values: Values) => Verdict {
  const declared = Object.entries(declarations).map(([name, given]) => {
    const declaration = typeof given === "string" ? { type: given } : given;
    checkOptions<Declaration>(`${owner}, variable "${name}"`, declaration, {
      type: accepts.required(accepts.oneOf(...Object.keys(readers))),
      optional: accepts.boolean,
      default: { expected: "of the variable's type", test: (value) => readers[declaration.type](value) !== undefined },
      description: accepts.text,
    });
    return { name, ...declaration };
  });
  return (values) => {
    const checked: [string, unknown][] = [];
    const issues: Issue[] = [];
    for (const { name, type, optional, default: fallback } of declared) {
      const cell = Object.hasOwn(values, name) ? values[name] : undefined;
      const given = fromCell(cell, type, optional === true || fallback !== undefined) ?? fallback;
      const value = readers[type](given);
      if (value !== undefined) checked.push([name, value]);
      else if (given !== undefined) issues.push({ path: [name], message: `must be of type ${type}` });
      else if (!optional) issues.push({ path: [name], message: "missing" });
      else checked.push([name, undefined]); // over a blank cell
    }
    return issues.length > 0 ? { issues } : { value: { ...values, ...Object.fromEntries(checked) } };
  };
}

function describe({ path = [], message }: Issue): string {
  const place = path.map((step) => String(typeof step === "object" ? step.key : step)).join(".");
  return place ? `variable "${place}": ${message}` : message;
}

/** Gives the function that checks a prompt's values, and applies defaults and transforms. */
export function variablesChecker(
  owner: string,
  variables: VariablesSchema | VariableDeclarations = {},
): (values: unknown) => Promise<Values> {
  const validate = isSchema(variables)
    ? (values: Values) => variables["~standard"].validate(values)
    : declaredChecker(owner, variables);
  return async (values) => {
    if (!isRecord(values)) throw new TypeError(`${owner}: the variables must be an object.`);
    const verdict = await validate(values);
    if (verdict.issues) throw new TypeError(`${owner}: ${verdict.issues.slice(0, 10).map(describe).join("; ")}.`);
    if (!isRecord(verdict.value)) throw new TypeError(`${owner}: the "variables" schema must give an object.`);
    return verdict.value;
  };
}
