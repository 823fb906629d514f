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

/** ISO 7064 MOD 97-10, over an IBAN without its spaces. */
export function passesMod97(iban: string): boolean {
  let remainder = 0;
  for (const character of iban.slice(4) + iban.slice(0, 4)) {
    const value = Number.parseInt(character, 36);
    remainder = (remainder * (value > 9 ? 100 : 10) + value) % 97;
  }
  return remainder === 1;
}

export function isNhsNumber(digits: string): boolean {
  return weightedSum(digits, 10, (index) => 10 - index) % 11 === 0;
}

export function isCpf(digits: string): boolean {
  return [9, 10].every(
    (count) => ((weightedSum(digits, count, (index) => count + 1 - index) * 10) % 11) % 10 === Number(digits[count]),
  );
}

/** A Spanish DNI or NIE, whose leading X, Y or Z stands for 0, 1 or 2. */
export function isDni(value: string): boolean {
  const digits = value.replace(/^[XYZ]/, (letter) => String("XYZ".indexOf(letter))).replace(/\D/g, "");
  return "TRWAGMYFPDXBNJZSQVHLCKE"[Number(digits) % 23] === value.at(-1);
}

/** A Chinese resident identity number: ISO 7064 MOD 11-2. */
export function isResidentId(value: string): boolean {
  return "10X98765432"[weightedSum(value, 17, (index) => 2 ** (17 - index) % 11) % 11] === value[17];
}

/** Aadhaar's check: a product in the dihedral group of order 10. */
export function passesVerhoeff(digits: string): boolean {
  let product = 0;
  for (let place = 0; place < digits.length; place++) {
    let value = Number(digits[digits.length - 1 - place]);
    for (let turn = place % 8; turn > 0; turn--) value = Number("1576283094"[value]);
    const rotation = (product < 5 ? product + value : product - value + 10) % 5;
    product = rotation + (product < 5 === value < 5 ? 0 : 5);
  }
  return product === 0;
}
