// The checks that the libraries lack.

function weightedSum(digits: string, count: number, weight: (index: number) => number): number {
  let sum = 0;
  for (let index = 0; index < count; index++) sum += Number(digits[index]) * weight(index);
  return sum;
}

export function passesLuhn(digits: string): boolean {
  let sum = 0;
  for (let place = 0; place < digits.length; place++) {
    const value = (digits.charCodeAt(digits.length - 1 - place) - 48) * (1 + (place % 2));
    sum += value > 9 ? value - 9 : value;
  }
  return sum % 10 === 0;
}

export function isNhsNumber(digits: string): boolean {
  return weightedSum(digits, 10, (index) => 10 - index) % 11 === 0;
}

/** Russia's insurance number. */
export function isSnils(digits: string): boolean {
  return (weightedSum(digits, 9, (index) => 9 - index) % 101) % 100 === Number(digits.slice(9));
}

/** Japan's individual number. */
export function isMyNumber(digits: string): boolean {
  const remainder = weightedSum(digits, 11, (index) => (index < 5 ? 6 - index : 12 - index)) % 11;
  return (remainder <= 1 ? 0 : 11 - remainder) === Number(digits[11]);
}
