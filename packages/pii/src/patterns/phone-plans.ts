import {
  type CountryCode,
  getCountryCallingCode,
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
  /** It is in use in a populous country. */
  isNational(digits: string): boolean;
  /** It is in use in a populous country, whose own way to group it is the same. */
  isGroupedAsNational(value: string): boolean;
  isMobile(digits: string, countries?: readonly CountryCode[]): boolean;
}

// Some plan among the world's 245 takes almost any number, so asking them all would tell nothing.
const populous: readonly CountryCode[] = [
  ...(["US", "IN", "CN", "BR", "RU", "MX", "ES", "IT", "CO", "PL", "GB", "FR", "JP", "KR"] as const),
  ...(["ID", "PK", "NG", "BD", "PH", "EG", "VN", "TR", "IR", "TH", "ZA", "KE", "DE"] as const),
];

const lengths = new Map<CountryCode, readonly number[]>();

export function phonePlans(countries: readonly string[] = []): PhonePlans {
  const local = countries.map((country) => {
    if (isSupportedCountry(country)) return country;
    throw new RangeError(`pii: "phoneCountries" has "${country}", which is no country's code. Use one such as "GB".`);
  });
  const anyNumber = (): boolean => true;
  return {
    international(digits) {
      const number = parsePhoneNumberFromString(`+${digits}`);
      if (!number?.isPossible()) return undefined;
      return number.isValid() ? "valid" : "possible";
    },
    isLocal: (digits) => isInUse(digits, local, anyNumber),
    isNational: (digits) => isInUse(digits, populous, anyNumber),
    isGroupedAsNational: (value) =>
      isInUse(digitsOf(value), populous, (number) => {
        const groups = groupsOf(number.formatNational());
        // India's and Turkey's own forms have a leading 0, which most people leave out.
        return groups === groupsOf(value) || groups === `0${groupsOf(value)}`;
      }),
    isMobile: (digits, among = populous) =>
      isInUse(digits, among, (number) => number.getType() === "MOBILE" && isWhole(number, digits)),
  };
}

function isInUse(digits: string, countries: readonly CountryCode[], fits: (number: PhoneNumber) => boolean): boolean {
  return countries.some((country) => {
    // Parsing is slow, and the length alone rules most countries out.
    const prefixLength = /^0/.test(digits) || (country === "RU" && digits.length === 11) ? 1 : 0;
    if (!lengthsIn(country).includes(digits.length - prefixLength)) return false;
    const number = parsePhoneNumberFromString(`+${getCountryCallingCode(country)}${digits.slice(prefixLength)}`);
    return number?.isValid() === true && fits(number);
  });
}

/** A leading 0 is the country's own prefix. */
function isWhole(number: PhoneNumber, digits: string): boolean {
  return !digits.startsWith("0") || digitsOf(number.formatNational()) === digits;
}

function lengthsIn(country: CountryCode): readonly number[] {
  if (!lengths.has(country)) {
    const metadata = new Metadata();
    metadata.selectNumberingPlan(country);
    lengths.set(country, metadata.numberingPlan?.possibleLengths() ?? []);
  }
  return lengths.get(country) ?? [];
}

const digitsOf = (value: string): string => value.replace(/\D/g, "");
const groupsOf = (value: string): string => value.replace(/\D+/g, " ").trim();
