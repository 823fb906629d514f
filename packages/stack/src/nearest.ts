/** The name that takes the fewest edits to reach, whatever the letter case and separators. */
export function nearest(written: string, names: readonly string[]): string | undefined {
  const wanted = fold(written.slice(0, 64));
  let best: { name: string; score: number } | undefined;
  for (const name of names) {
    const folded = fold(name);
    const edits = distance(wanted, folded);
    // "breaker" is nearer to "circuitBreaker" than its count of edits says.
    const isPart = wanted.length > 2 && folded.length > 2 && (folded.includes(wanted) || wanted.includes(folded));
    const score = isPart ? Math.min(edits, 2 + edits / 100) : edits;
    if (!best || score < best.score) best = { name, score };
  }
  return best?.name;
}

function fold(name: string): string {
  return name.toLowerCase().replace(/[-_ ]/g, "");
}

function distance(one: string, other: string): number {
  let above = Array.from({ length: other.length + 1 }, (_, index) => index);
  for (let row = 0; row < one.length; row++) {
    const current = [row + 1];
    for (let column = 0; column < other.length; column++) {
      const replaced = (above[column] ?? 0) + (one[row] === other[column] ? 0 : 1);
      current.push(Math.min(replaced, (above[column + 1] ?? 0) + 1, (current[column] ?? 0) + 1));
    }
    above = current;
  }
  return above[other.length] ?? 0;
}
