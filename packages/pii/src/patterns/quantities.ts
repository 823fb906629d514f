// What shows a number to be a quantity, a date or a piece of code, and so nobody's personal data.

const operatorBefore = /(?:[\d)] ?[*×÷^%]|[\d)] [-+/x]|[*×÷^]=|<<|>>|\b(?:times|plus|minus|mod|by|sqrt\(?)) ?\(?$/;
const operatorAfter =
  /^\)?(?: ?[*×÷^] ?\(?\d| [-+/x%] \(?\d| ?= ?[\d?]| (?:times|plus|minus|divided|multiplied|mod|mal|fois|vezes|kali|dividido|geteilt)\b| (?:умнож|раздел|плюс|минус)| ?(?:乘|除以|加上|减去))/;
const currencyBefore = /(?:[$€£¥₹₽₩]|\b(?:USD|EUR|GBP|INR|JPY|CNY|RMB|CHF|Rp|Rs|R\$)\.?) ?$/;
const unitAfter =
  /^(?:,\d\d?(?![\d,])| ?[$€£¥₹₽₩₫元円원]| ?(?:usd|eur|euros?|gbp|inr|dollars?|pounds|yen|rupees|rupiah|pesos|reais|vnd|đồng|zł|kr|руб\p{L}*|грн|km|kg|ms|ns|[kmg]?hz|[kmg]b|bytes?|bits|seconds|tokens|rows|records|times|people|users|views|units|points)(?![\p{L}:]))/iu;
const reach = 16;

/** It has a currency or a unit. */
export function isAmount(text: string, start: number, end: number): boolean {
  return currencyBefore.test(before(text, start)) || unitAfter.test(text.slice(end, end + reach));
}

export function isOperand(text: string, start: number, end: number): boolean {
  return operatorBefore.test(before(text, start)) || operatorAfter.test(text.slice(end, end + reach));
}

/** It stands among words, and is no argument, list item, part of a path or value of a key. */
export function isInProse(text: string, start: number): boolean {
  return !/(?:[=([{/#,:"'-]|[\d\])"'], |[=:] |return )["']?$/.test(before(text, start));
}

/** Round numbers, bit patterns, the limits of integer types, and counting digits. */
export function isConstant(digits: string): boolean {
  if (/0{6}$|^[01]+$|^(\d)\1+$/.test(digits) || "01234567890123456789".includes(digits)) return true;
  const value = BigInt(digits);
  return (value & (value - 1n)) === 0n || (value & (value + 1n)) === 0n;
}

/** Numbers parted by spaces, of which each is round or a power of two: "256 512 1024". */
export function isListOfSizes(value: string): boolean {
  if (!/^\(?[1-9]\d*\)?(?: [1-9]\d*)+$/.test(value)) return false;
  return (value.match(/\d+/g) ?? []).map(Number).every((size) => size % 50 === 0 || (size & (size - 1)) === 0);
}

/** Written in thousands, as in "12 345 678". */
export function isInThousands(value: string): boolean {
  return /^\+?[1-9]\d{0,2}([ .])\d{3}(?:\1\d{3})+$/.test(value);
}

function before(text: string, start: number): string {
  return text.slice(Math.max(0, start - reach), start);
}
