/** One line of the results. */
export interface Row {
  readonly work: string;
  readonly ours: number;
  readonly against: string;
  readonly theirs: number;
  readonly unit: string;
  /** The bound on `ours / theirs`, where there is one. */
  readonly goal?: { readonly atMost: number } | { readonly atLeast: number };
}

export const heading = "| work | ours | against | theirs | ratio | goal |\n| --- | ---: | --- | ---: | ---: | --- |";

export function lineOf({ work, ours, against, theirs, unit, goal }: Row): string {
  const ratio = ours / theirs;
  const figure = (value: number): string => `${Number(value.toPrecision(3)).toLocaleString("en")} ${unit}`;
  return `| ${[work, figure(ours), against, figure(theirs), ratio.toFixed(2), goal ? verdict(ratio, goal) : ""].join(" | ")} |`;
}

function verdict(ratio: number, goal: Required<Row>["goal"]): string {
  const [bound, isMet] =
    "atMost" in goal ? [`≤ ${goal.atMost}`, ratio <= goal.atMost] : [`≥ ${goal.atLeast}`, ratio >= goal.atLeast];
  return `${bound}: ${isMet ? "met" : "**missed**"}`;
}
