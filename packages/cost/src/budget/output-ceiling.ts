// The most that a model writes in one reply, which the price catalogue does not say. The first match wins. A figure may
// be too high, which only reserves more, but never too low. They agree with the model lists of the AI SDK and LangChain.
const ceilings: readonly (readonly [RegExp, number])[] = [
  [/^gpt-(3\.5-turbo($|-1106|-0125)|4-turbo|4o-2024-05-13)/, 4_096],
  [/^gpt-4($|-0613)/, 8_192],
  [/^gpt-4o(?!:)|^gpt-5\.\d-chat/, 16_384],
  [/^gpt-4\.1/, 32_768],
  [/^o[134](-|$)/, 100_000],
  [/^gpt-5-pro/, 272_000],
  [/^gpt-[56]\b/, 128_000],
  [/^claude-3-haiku/, 4_096],
  [/^claude-opus-4($|-[01]\b|\.1|-20|@)/, 32_000],
  [/^claude-((sonnet|opus|haiku)-4[-.]5|sonnet-4($|-0|-20|@))/, 64_000],
  [/^claude-[a-z]+-[45]\b/, 128_000],
  [/^gemini-(2\.5|3)\b/, 65_536],
];
// As in "openai/gpt-4o", "ft:gpt-4o" and "us.anthropic.claude-opus-5".
const hostPrefix = /^(.*\/|ft:|([a-z-]+\.)+)/;

export function outputCeiling(model: string): number | undefined {
  const name = model.toLowerCase().replace(hostPrefix, "");
  return ceilings.find(([pattern]) => pattern.test(name))?.[1];
}
