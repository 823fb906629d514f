import { Drop, toValue } from "liquidjs";

const exactDigits = 15;

/** Whether a number can hold this decimal text with no digit changed. */
export function fitsNumber(decimal: string): boolean {
  return (
    String(Number(decimal)) === decimal || decimal.replace(/\D/g, "").replace(/^0+|0+$/g, "").length <= exactDigits
  );
}

function checkNumber(value: number): void {
  if (Number.isNaN(value)) throw new TypeError("a printed value is NaN");
  // From 1e21 a number prints with an exponent, and so does not pass for exact.
  const isHuge = Math.abs(value) > Number.MAX_SAFE_INTEGER && Math.abs(value) < 1e21;
  if (isHuge && String(Math.abs(value)).replace(/0+$/, "").length > exactDigits) {
    throw new TypeError("a printed number is too long to be exact. Pass it as a string or a BigInt");
  }
}

const kindOf = (value: object): string => Object.prototype.toString.call(value).slice("[object ".length, -1);

/** For an object whose content JSON cannot see, and would give as `{}`. */
function ownText(value: object): string {
  if (value.toString !== Object.prototype.toString) return String(value);
  const kind = kindOf(value) === "Object" ? value.constructor.name : kindOf(value);
  throw new TypeError(`a printed ${kind} has no text. ${kind === "Promise" ? "Await it" : "Pass its content"}`);
}

function isOpaque(value: object): boolean {
  const prototype: unknown = Object.getPrototypeOf(value);
  const isPlain = prototype === null || Object.getPrototypeOf(prototype) === null || Array.isArray(value);
  return !isPlain && Object.keys(value).length === 0;
}

function jsonOfMap(map: ReadonlyMap<unknown, unknown>): unknown {
  const hasNames = [...map.keys()].every((key) => typeof key === "string" || typeof key === "number");
  return hasNames ? Object.fromEntries(map) : [...map];
}

/** `value` is what `toJSON` made of `this[key]`. */
function replacer(this: Record<string, unknown>, key: string, value: unknown): unknown {
  const original = this[key];
  if (original instanceof Date && value === null) throw new TypeError("a printed Date is invalid");
  if (original instanceof Uint8Array) throw new TypeError("a printed value is bytes. Decode them first");
  if (typeof value === "bigint") return String(value);
  if (typeof value === "number") {
    checkNumber(value);
    return Number.isFinite(value) ? value : String(value);
  }
  if (typeof value !== "object" || value === null) return value;
  if (value instanceof Drop) return toValue(value);
  if (value instanceof Map) return jsonOfMap(value);
  if (value instanceof Set) return [...value];
  return value instanceof Error || isOpaque(value) ? ownText(value) : value;
}

/** JSON that loses nothing in silence: what it cannot show is an error. */
export function toJson(value: unknown): string {
  return JSON.stringify(value, replacer) ?? print(undefined);
}

/** Liquid would print "[object Object]" for an object, run a list together, and print nothing for null. */
export function print(output: unknown): string {
  const value: unknown = toValue(output);
  if (value === null || value === undefined) throw new TypeError("a printed value is missing");
  if (typeof value === "number") checkNumber(value);
  if (typeof value === "function") throw new TypeError("a printed value is a function");
  if (typeof value !== "object") return String(value);
  const json = toJson(value);
  // A Date or a URL is text, and needs no quotation marks.
  return json.startsWith('"') ? JSON.parse(json) : json;
}
