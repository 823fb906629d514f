const unseen = String.raw`(?:\p{Default_Ignorable_Code_Point}|[^\P{Cc}\n\r\t\f])`;
const otherScript = String.raw`[^\P{L}\p{Script=Latin}]\p{M}{0,4}`;

// Emoji, and scripts such as Persian and Hindi, cannot be written without one joiner, selector or direction mark.
const ordinaryUses = [
  String.raw`\u{1f3f4}[\u{e0061}-\u{e007a}]{2}[\u{e0030}-\u{e007a}]{1,4}\u{e007f}`,
  String.raw`(?<=\p{Emoji})[\ufe0e\ufe0f]`,
  String.raw`(?<=[\p{Extended_Pictographic}\p{Emoji_Modifier}]\ufe0f?)\u200d(?=\p{Extended_Pictographic})`,
  String.raw`(?=[\u200c-\u200f])(?<=${otherScript})[\u200c-\u200f]`,
];

const pattern = new RegExp(`${ordinaryUses.join("|")}|(${unseen}{1,10000})`, "gu");

/** Runs of characters that a model reads and a reviewer does not see. */
export function* invisibleRuns(text: string): Iterable<{ start: number; message: string }> {
  for (const { 1: run, index } of text.matchAll(pattern)) {
    if (run === undefined) continue;
    const code = `U+${(run.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, "0")}`;
    const more = [...run].length - 1;
    yield { start: index, message: more > 0 ? `${code} and ${more} more cannot be seen` : `${code} cannot be seen` };
  }
}
