/** A priority as a number: "low" is -1, "normal" or none 0, and "high" 1. Throws for anything else but a number. */
export function readPriority(owner: string, value: unknown): number {
  if (value === undefined || value === "normal") return 0;
  if (value === "high") return 1;
  if (value === "low") return -1;
  const rank = typeof value === "string" ? Number(value) : value; // metadata holds only strings
  if (typeof rank === "number" && !Number.isNaN(rank)) return rank;
  throw new TypeError(
    `${owner}: a priority must be "low", "normal", "high" or a number. To read other values, give a "priority" function.`,
  );
}
