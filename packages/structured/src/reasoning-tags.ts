// Models mark their reasoning in many ways: <think>, <seed:think>, <thought>, [THINK], ◁think▷, <|begin_of_thought|>...
const names = "think(?:ing)?|thoughts?|reason(?:ing)?|analysis|reflection|scratch_?pad|monologue";
const name = String.raw`(?:\w{1,12}[:_-]){0,2}(?:${names})(?:[_-]\w{1,12})?`;
const opening = String.raw`<${name}>|\[THINK\]|◁think▷|<\|(?:begin_of|start)_(?:${names})\|>|<\|channel\|?>(?:analysis|thought)`;
const closing = String.raw`</${name}>|\[/THINK\]|◁/think▷|<\|(?:end_of|end)_(?:${names})\|>|<\|channel\|>final|<channel\|>`;

/** The source of a pattern for a mark that opens or closes reasoning. Use it with the flag "i". */
export const reasoningTag: string = `${opening}|${closing}`;
export const longestTag: number = 56;

const closingAt = new RegExp(closing, "iy");

export function closesReasoning(text: string, at = 0): boolean {
  closingAt.lastIndex = at;
  return closingAt.test(text);
}
