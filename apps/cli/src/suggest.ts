/** ` Did you mean X?` for the name that a slip of the hand is likeliest to have missed, or else nothing. */
export function suggestion(typed: string, names: readonly string[]): string {
  const word = typed.toLowerCase().slice(0, 40);
  const stem = (name: string): string => name.replace(/^-+/, "");
  const distanceTo = (name: string): number =>
    stem(word).length > 2 && (stem(name).startsWith(stem(word)) || stem(word).startsWith(stem(name)))
      ? 1.5
      : editDistance(stem(word), stem(name));
  const [nearest] = [...names].sort((a, b) => distanceTo(a) - distanceTo(b));
  return nearest && distanceTo(nearest) <= Math.min(2, stem(word).length / 2) ? ` Did you mean ${nearest}?` : "";
}

function editDistance(from: string, to: string): number {
  let above = Array.from({ length: to.length + 1 }, (_, column) => column);
  for (let row = 0; row < from.length; row++) {
    const next = [row + 1];
    for (let column = 0; column < to.length; column++) {
      const replaced = (above[column] ?? 0) + (from[row] === to[column] ? 0 : 1);
      next.push(Math.min(replaced, (above[column + 1] ?? 0) + 1, (next[column] ?? 0) + 1));
    }
    above = next;
  }
  return above.at(-1) ?? 0;
}
