const codes = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, cyan: 36 };
const hasColour = process.stdout.isTTY && process.stdout.hasColors();

export function paint(style: keyof typeof codes, text: string): string {
  return hasColour ? `\x1b[${codes[style]}m${text}\x1b[0m` : text;
}

/** Drops control characters, so that a model's text cannot give orders to the terminal. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, "");
}

export function oneLine(text: string): string {
  return printable(text).replace(/\s+/g, " ");
}
