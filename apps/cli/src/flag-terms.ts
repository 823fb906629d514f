const advice: readonly (readonly [RegExp, string])[] = [
  [
    /(is not UTF-8 text\. Save the file as UTF-8\.)( Or name its encoding, .* option\.)?$/,
    "$1 Or name its encoding, as in --encoding windows-1252.",
  ],
  [/in the sheet option/, "with --sheet"],
  [
    /is unknown\. Add it to "prices".*/,
    "is unknown, so --max-usd cannot hold. Give --input-price and --output-price, in dollars a million tokens.",
  ],
  [/ or lower maxTokens/, ", lower --max-tokens or raise --max-usd"],
  [/, or set "lowerMaxTokens"/, ""],
  [/, or raise "maxWaitMs"/, ", or raise --max-usd"],
  [/, or pass (apiKey|baseUrl)\b/, ""],
];

/** The packages know nothing of flags, so their advice is put in the command line's terms. */
export function inFlagTerms(message: string): string {
  return advice.reduce((text, [theirs, ours]) => text.replace(theirs, ours), message);
}
