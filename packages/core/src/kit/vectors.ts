/**
 * Cosine similarity, from -1 to 1. A vector of zeros resembles nothing, and gives 0. Throws a `RangeError` for vectors
 * of different lengths, or with a value that is not finite.
 *
 * @example
 * cosine([1, 0], [2, 0]); // 1
 */
export function cosine(a: ArrayLike<number>, b: ArrayLike<number>): number {
  if (a.length !== b.length) {
    throw new RangeError(
      `Vectors of ${a.length} and ${b.length} numbers cannot be compared. Embed both with one model.`,
    );
  }
  let product = 0;
  let squaresOfA = 0;
  let squaresOfB = 0;
  for (let index = 0; index < a.length; index++) {
    const x = a[index] ?? Number.NaN;
    const y = b[index] ?? Number.NaN;
    product += x * y;
    squaresOfA += x * x;
    squaresOfB += y * y;
  }
  const scale = Math.sqrt(squaresOfA * squaresOfB);
  if (!Number.isFinite(scale)) throw new RangeError("A vector must hold only finite numbers.");
  // Rounding can leave the quotient just outside the range.
  return scale === 0 ? 0 : Math.max(-1, Math.min(1, product / scale));
}
