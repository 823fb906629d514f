import type { Source } from "../finder.js";
import { credentials } from "./credentials.js";
import { emails } from "./emails.js";
import { type Finder, type PatternMatch, patternContext } from "./finder.js";
import { fold } from "./fold.js";
import { ips } from "./ips.js";
import { keys } from "./keys.js";
import { privateKeys } from "./private-keys.js";
import { lastWordStart } from "./words.js";

interface PatternOptions {
  readonly phoneCountries?: readonly string[];
  readonly publicIpsOnly?: boolean;
}

// `redact` asks on every call, and making a search takes longer than running it on a short text.
const searches = new Map<string, Source>();
const maxSearches = 32;

/** Finds the values of the given types, which may overlap. Only the libraries that those types need are loaded. */
export async function loadPatterns(types: ReadonlySet<string>, options: PatternOptions = {}): Promise<Source> {
  const key = `${[...types]};${options.phoneCountries};${options.publicIpsOnly}`;
  const search = searches.get(key) ?? (await makeSearch(types, options));
  if (searches.size < maxSearches) searches.set(key, search);
  return search;
}

async function makeSearch(types: ReadonlySet<string>, options: PatternOptions): Promise<Source> {
  const withoutDigits = [
    ...(types.has("email") ? [emails] : []),
    ...(types.has("secret") ? [keys, privateKeys, credentials] : []),
  ];
  const all = [...(await loadDigitFinders(types, options)), ...withoutDigits];
  return {
    context: patternContext,
    find(text, from) {
      const folded = fold(text);
      const found: PatternMatch[] = [];
      for (const finder of /\d/.test(folded) ? all : withoutDigits) finder.find(folded, from, found);
      return found.length === 0 ? found : found.filter(({ type }) => types.has(type));
    },
    undecided(text, from) {
      const folded = fold(text);
      const wordStart = lastWordStart(folded, from);
      // A value may run on into the unfinished word, so it is open if it was open where that word began.
      const settled = folded.slice(0, wordStart);
      let start = wordStart;
      for (const { undecided } of all) {
        if (undecided) start = Math.min(start, undecided(settled, from));
      }
      return start;
    },
  };
}

async function loadDigitFinders(types: ReadonlySet<string>, options: PatternOptions): Promise<Finder[]> {
  const finders: Finder[] = [];
  if (["phone", "card", "ssn", "national-id", "bank-account"].some((type) => types.has(type))) {
    const plans = types.has("phone")
      ? (await import("./phone-plans.js")).phonePlans(options.phoneCountries)
      : undefined;
    finders.push((await import("./numbers.js")).numbers(plans, types.has("bank-account")));
  }
  if (types.has("iban")) finders.push((await import("./ibans.js")).ibans);
  if (types.has("national-id")) finders.push((await import("./lettered-ids.js")).letteredIds);
  if (types.has("birth-date")) finders.push((await import("./birth-dates.js")).birthDates);
  if (types.has("ip")) finders.push(ips(options.publicIpsOnly ?? false));
  return finders;
}
