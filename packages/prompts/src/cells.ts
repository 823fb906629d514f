// Spreadsheets save their booleans in the user's language.
const trueCell = /^(true|yes|y|on|1|wahr|vrai|verdadero|verdadeiro|vero|waar)$/i;
const falseCell = /^(false|no|n|off|0|falsch|faux|falso|onwaar)$/i;

/** A value as a spreadsheet or a form gives it, made ready for a variable's type. A blank one is absent, or false. */
export function fromCell(value: unknown, type: string, mayBeAbsent: boolean): unknown {
  const isFlag = type === "boolean";
  if (type === "string" || typeof value !== "string") return value;
  const text = value.trim();
  if (text === "") return mayBeAbsent ? undefined : isFlag ? false : value;
  return isFlag && (trueCell.test(text) || falseCell.test(text)) ? trueCell.test(text) : text;
}
