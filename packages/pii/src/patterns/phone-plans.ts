import {
  type CountryCode,
  isSupportedCountry,
  Metadata,
  type PhoneNumber,
  parsePhoneNumberFromString,
} from "libphonenumber-js/max";

/** What the world's numbering plans say of a number. */
export interface PhonePlans {
  /** For a number that begins with its country's calling code. */
  international(digits: string): "valid" | "possible" | undefined;
  /** It is in use in one of the countries that the user named. */
  isLocal(digits: string): boolean;
  /** It is in use in one of these countries. */
  isInUse(digits: string, countries: readonly CountryCode[]): boolean;
  isMobile(digits: string, countries: readonly CountryCode[]): boolean;
}

const lengths = new Map<CountryCode, readonly number[]>();

export function phonePlans(countries: readonly string[] = []): PhonePlans {
  const local = countries.map((country) => {
    if (isSupportedCountry(country)) return country;
    throw new RangeError(`pii: "phoneCountries" has "${country}", which is no country's code. Use one such as "GB".`);
  });
  return {
    international(digits) {
      const number = parsePhoneNumberFromString(`+${digits}`);
      if (!number?.isPossible()) return undefined;
      return number.isValid() ? "valid" : "possible";
    },
    isLocal: (digits) => isInUse(digits, local),
    isInUse,
    isMobile: (digits, among) => among.some((country) => numberIn(country, digits)?.getType() === "MOBILE"),
  };
}

function isInUse(digits: string, countries: readonly CountryCode[]): boolean {
  return countries.some((country) => numberIn(country, digits)?.isValid());
}

function numberIn(country: CountryCode, digits: string): PhoneNumber | undefined {
  // Parsing is slow, and the length alone rules many numbers out. It may include a prefix of one digit.
  const isPossible = lengthsIn(country).some((length) => length === digits.length || length === digits.length - 1);
  return isPossible ? parsePhoneNumberFromString(digits, { defaultCountry: country, extract: false }) : undefined;
}

function lengthsIn(country: CountryCode): readonly number[] {
  if (!lengths.has(country)) {
    const metadata = new Metadata();
    metadata.selectNumberingPlan(country);
    lengths.set(country, metadata.numberingPlan?.possibleLengths() ?? []);
  }
  return lengths.get(country) ?? [];
}
