import {
  abbreviatedOpenings,
  boxWords,
  compoundStreet,
  directions,
  doubtfulOpenings,
  leadingParts,
  militaryPostOffices,
  monthAbbreviations,
  numberedStreetEndings,
  particles,
  partWords,
  pleas,
  shipPrefixes,
  streetEndings,
  streetNouns,
  streetOpenings,
  unitWords,
} from "./address-words.js";
import type { Lexicon } from "./lexicon.js";
import { calendarWords, fieldLabels, functionWords } from "./name-words.js";
import { behind, isInCode, type Reader, space, spaceOrDot, type Word } from "./reader.js";
import { isForeign, settingOf } from "./surroundings.js";

const spaceOrComma = /^,? {1,2}$/;
const beforeNumber = /^\.?,? {0,2}[#:°]? ?$/;
const betweenParts = /^\.?(?:[ \t]*,[ \t]*|[ ,\t]*\r?\n[ ,\t>]*)$|^ {1,2}$/;
const lineBreak = /\n/;
const partDash = /^(?: [-–] |\/)$/;
const beforeUnit = /^\.?[ ,]*(?:\r?\n[ ,>]*)?$/;
const addressCue = behind(
  String.raw`\b(?:address(?: is)?:?|(?:li(?:ves?|ving|ved)|resid(?:es?|ing)|located|offices?) (?:at|on)|(?:ship|shipped|deliver|delivered|moved|mail)(?: it)? to:?|wohne(?: in der| in| am| im)?|adresse (?:ist|lautet|est)|habite (?:au|à)|vivo en|(?:dirección|domicilio) es|moro n[ao]|endereço é|abito in|woon (?:op|aan de)|mieszkam (?:przy|na)|bor på|tinggal di|adresim)\s{1,4}`,
);
const maxStreetWords = 5;
const maxTailWords = 14;

const isNumber = (word: Word | undefined): boolean =>
  word !== undefined &&
  /^\d{1,5}[a-zа-г]?(?:-\d{1,4}){0,2}(?:-(?:bis|hs|[a-d]))?$/.test(word.lower) &&
  !/^(?:%|[.:]\d)/.test(word.trail) &&
  !/^(?:19|20)\d\d-\d{4}$/.test(word.text);
const isPostcode = (word: Word): boolean =>
  /^(?:(?:[A-Z]{1,2}-)?\d{4,6}|\d{5}-\d{3,4}|\d{2,4}-\d{3}|\d[A-Z]{2}|\d[A-Z]\d)$/.test(word.text);
const isProper = (word: Word): boolean =>
  word.isCapitalised &&
  !functionWords.has(word.lower) &&
  !calendarWords.has(word.lower) &&
  !fieldLabels.has(word.lower) &&
  !/(?:nummer|-nr)$/.test(word.lower) &&
  !pleas.has(word.lower);
const gapAfter = (word: Word): RegExp => (word.text.length <= 4 ? spaceOrDot : space);

/** Gives a function from a word to the last word of the address that begins there. */
export function addressMatcher(reader: Reader, lexicon: Lexicon): (first: Word) => Word | undefined {
  function numberAfter(word: Word): Word | undefined {
    let next = reader.next(word, beforeNumber);
    if (next && /^(?:no|nr|nº|n|núm|número|nomor|д|дом|буд)$/.test(next.lower)) next = reader.next(next, beforeNumber);
    if (next?.lower === "s") return reader.next(next, /^\/$/);
    if (!next || !isNumber(next)) return undefined;
    const flat = next.trail.startsWith("/") ? reader.next(next, /^\/$/) : undefined;
    return isNumber(flat) ? flat : next;
  }

  function unit(word: Word | undefined): Word | undefined {
    if (!word || !unitWords.has(word.lower)) return undefined;
    const label = reader.next(word, beforeNumber);
    return label && !/^\.\d/.test(label.trail) && /^(?:[A-Z]?-?\d{1,5}[A-Za-z]?|[A-Z])$/.test(label.text)
      ? label
      : undefined;
  }

  function withUnits(street: Word): Word {
    const hashed = reader.next(street, /^\.?,? #$/);
    const first = isNumber(hashed) ? hashed : unit(reader.next(street, beforeUnit));
    return first ? (unit(reader.next(first, beforeUnit)) ?? first) : street;
  }

  function postBox(first: Word): Word | undefined {
    if (boxWords.has(first.lower)) return first.lower === "bp" ? frenchBox(first) : numberAfter(first);
    if (!/^(?:p|po|gpo|post)$/.test(first.lower)) return undefined;
    let box = reader.next(first, spaceOrDot);
    if (box?.lower === "o" || box?.lower === "office") box = reader.next(box, spaceOrDot);
    return box?.lower === "box" ? numberAfter(box) : undefined;
  }

  // In a medical note BP is blood pressure, so the box counts only with a postcode.
  function frenchBox(first: Word): Word | undefined {
    const number = numberAfter(first);
    return number && tail(number).hasPostcode ? number : undefined;
  }

  function military(first: Word): Word | undefined {
    const canLead = shipPrefixes.has(first.lower) || /^(?:psc|cmr|unit)$/.test(first.lower);
    let word: Word | undefined = first;
    for (let count = 0; word && count < (canLead ? 6 : 1); count++) {
      if (militaryPostOffices.has(word.lower)) {
        const region = reader.next(word, spaceOrComma);
        const zip = region && /^a[aep]$/.test(region.lower) ? reader.next(region, space) : undefined;
        return zip && isPostcode(zip) ? zip : undefined;
      }
      word = canLead ? reader.next(word, betweenParts) : undefined;
    }
    return undefined;
  }

  /** Rue de la Paix 4 */
  function openedStreet(opening: Word, hasNumber: boolean): Word | undefined {
    if (!streetOpenings.has(opening.lower)) return undefined;
    if (abbreviatedOpenings.has(opening.lower) && !opening.trail.startsWith(".")) return undefined;
    if (/^(?:calle|carrera|cra|avenida|av)$/.test(opening.lower)) {
      const crossing = numberedCrossing(opening);
      if (crossing) return crossing;
    }
    const isDoubtful = doubtfulOpenings.has(opening.lower);
    if (
      isDoubtful &&
      !opening.isCapitalised &&
      !hasNumber &&
      !isForeign(settingOf(opening, reader, lexicon)) &&
      lexicon.isEnglish(opening.lower)
    )
      return undefined;
    let last: Word | undefined;
    let word = reader.next(opening, gapAfter(opening));
    for (let count = 0; word && count <= maxStreetWords; count++) {
      if (last && partWords.has(word.lower)) break;
      // In its own language, any word could follow: "la calle tiene 3 carriles".
      const isLowerCaseName =
        !/\d/.test(word.text) &&
        !lexicon.isEnglish(word.lower) &&
        !isDoubtful &&
        (hasNumber || opening.isCapitalised || !isForeign(settingOf(opening, reader, lexicon)));
      if (isProper(word) || isLowerCaseName) last = word;
      else if (!particles.has(word.lower)) break;
      word = reader.next(word, word.text.length <= 4 && !lexicon.isEnglish(word.lower) ? spaceOrDot : space);
    }
    if (
      last &&
      !hasNumber &&
      !numberAfter(last) &&
      isForeign(settingOf(opening, reader, lexicon)) &&
      !tail(last).hasPostcode
    )
      return undefined;
    return last && (numberAfter(last) ?? (hasNumber || (!isDoubtful && last.isCapitalised) ? last : undefined));
  }

  /** Carrera 7 # 45-10 */
  function numberedCrossing(opening: Word): Word | undefined {
    const number = reader.next(opening, spaceOrDot);
    const house = number && isNumber(number) ? numberAfter(number) : undefined;
    return house?.text.includes("-") ? house : undefined;
  }

  /** Baker Street, Hauptstraße 5, Váci utca 12 */
  function endedStreet(first: Word, hasNumber: boolean, mayBeDistrict = true): Word | undefined {
    let last: Word | undefined;
    let isProperSoFar = true;
    let word: Word | undefined = first;
    for (let count = 0; word && count < maxStreetWords; count++) {
      const { lower } = word;
      const isCompound =
        compoundStreet.test(lower) &&
        (word.isCapitalised || !/(?:str|ova|gat[ae]n?)$/.test(lower)) &&
        !lexicon.isEnglish(lower) &&
        !/.\p{Lu}\p{Ll}/u.test(word.text.replace(/-./g, "")) &&
        (count === 0 || hasNumber);
      if (count > 0 && /^mah(?:allesi)?$/.test(lower) && mayBeDistrict) {
        const within = reader.next(word, /^\.?,? $/);
        return within && endedStreet(within, false, false);
      }
      if (isCompound || (count > 0 && streetNouns.has(lower))) {
        const number = numberAfter(word) ?? (isCompound && hasNumber ? word : undefined);
        if (number) return number;
      }
      if (count > 0 && streetEndings.has(lower)) {
        if (hasNumber || (word.isCapitalised && lower.length > 3)) last = word;
      } else if (count > 0 && hasNumber && isProperSoFar && word.isCapitalised && isNumberedEnding(lower)) last = word;
      else if (last) return word.isCapitalised && directions.has(lower) ? word : last;
      else if (!isProper(word) && !/^\d+(?:st|nd|rd|th)$/.test(lower) && !(count > 0 && particles.has(lower))) {
        if (!hasNumber || count > 1 || functionWords.has(lower) || /\d/.test(lower)) break;
        isProperSoFar = false;
      }
      word = reader.next(word, !last && word.text.length <= 2 ? spaceOrDot : space);
    }
    return last;
  }

  const isNumberedEnding = (lower: string): boolean =>
    numberedStreetEndings.has(lower) || numberedStreetEndings.has(lower.replace(/s$/, ""));

  /** A name and a number with no word for "street": an address only if a cue, a unit or a postcode says so. */
  function bareStreet(first: Word, hasNumber: boolean, isCued: boolean): Word | undefined {
    let last: Word | undefined;
    let isRare = false;
    let word: Word | undefined = first;
    for (let count = 0; word && count < 4 && !unitWords.has(word.lower); count++) {
      if (isProper(word) && !/\d/.test(word.text) && !monthAbbreviations.has(word.lower)) last = word;
      else if (!last || !particles.has(word.lower)) break;
      isRare ||= !lexicon.isEnglish(word.lower) && word.text !== word.text.toUpperCase();
      word = reader.next(word, space);
    }
    if (!last) return undefined;
    const trailing = reader.next(last, space);
    const street = isNumber(trailing) ? trailing : hasNumber ? last : undefined;
    if (!street) return undefined;
    if (isCued || withUnits(street) !== street) return street;
    const { last: end, hasPostcode } = tail(street);
    // A number that ends the phrase may be a year, a price or a model's.
    return isRare && hasPostcode && !/^\d{4}$/.test(end.text) ? street : undefined;
  }

  function street(first: Word): Word | undefined {
    let name: Word | undefined = first;
    const number = /^(?:số|lot)$/.test(first.lower) ? reader.next(first, space) : first;
    const hasNumber: boolean = isNumber(number);
    if (number && hasNumber) {
      name = reader.next(number, /^(?:,? {1,2}|\/)$/);
      if (name && /^(?:ngõ|hẻm|ngách)$/.test(name.lower)) return numberAfter(name);
      // A flat or building number may stand before the house number.
      if (name && (isNumber(name) || name.lower === "bis")) name = reader.next(name, spaceOrComma);
    }
    if (!name) return undefined;
    const named = openedStreet(name, hasNumber) ?? endedStreet(name, hasNumber);
    return named ?? (isProper(name) ? bareStreet(name, hasNumber, reader.follows(first, addressCue)) : undefined);
  }

  /** Whether a line begins as no town does: "Order 5521", or a person's name. */
  function opensRecord(first: Word): boolean {
    const second = reader.next(first, space);
    if (!second || lexicon.isPlace(first.lower) || partWords.has(first.lower) || unitWords.has(first.lower))
      return false;
    if (isNumber(second)) return first.text.length > 2 && lexicon.isEveryday(first.lower);
    return lexicon.isCommonGivenName(first.lower) && lexicon.isCommonSurname(second.lower);
  }

  /** A group of a card's or a phone's digits is no postcode. */
  function opensLongNumber(group: Word): boolean {
    return /^\d{4,}$/.test(group.text) && /^\d{4,}$/.test(reader.next(group, space)?.text ?? "");
  }

  function hasStreet(first: Word): boolean {
    const name = isNumber(first) ? reader.next(first, space) : undefined;
    if (name) return isProper(name) && (openedStreet(name, true) ?? endedStreet(name, true)) !== undefined;
    return isNumber(endedStreet(first, false));
  }

  /** Town, region, postcode and country. Everyday words count only on the way to a postcode. */
  function tail(street: Word): { last: Word; hasPostcode: boolean } {
    let last = street;
    let hasPostcode = false;
    let previous = street;
    let beforeLine: { last: Word; hasPostcode: boolean } | undefined;
    for (let count = 0; count < maxTailWords; count++) {
      const word =
        reader.next(previous, partWords.has(previous.lower) ? beforeNumber : betweenParts) ??
        reader.next(previous, partDash);
      if (!word || word.trail.startsWith("@") || (word.trail.startsWith(":") && !partWords.has(word.lower))) break;
      if (reader.next(previous, lineBreak)) {
        if (opensRecord(word)) break;
        beforeLine = { last, hasPostcode };
      }
      // A line that has a street of its own is the next record.
      if (beforeLine && hasStreet(word)) return beforeLine;
      if (opensLongNumber(word)) break;
      if (partWords.has(word.lower) && !isPostcode(word)) {
        previous = word;
        continue;
      }
      if (
        (partWords.has(previous.lower) && /^\d{1,4}\p{L}?$|^[A-Z]$/u.test(word.text)) ||
        /^\d{1,2}[ºª][A-Z]?$/.test(word.text)
      )
        last = word;
      else if (isPostcode(word)) {
        last = word;
        hasPostcode = true;
      } else if (isProper(word) || /^[A-Z]{2}$/.test(word.text)) {
        const isTown = (word.text.length > 1 && !lexicon.isEveryday(word.lower)) || lexicon.isPlace(word.lower);
        const isJoined = (last === previous && isPostcode(previous)) || previous.lower === "am";
        const followsPostcode = isJoined && reader.next(previous, space) === word;
        if (followsPostcode || (isTown && (!hasPostcode || last === previous || particles.has(previous.lower))))
          last = word;
      } else if (/^\d{3}$/.test(word.text) && /^\d{3}$/.test(previous.text)) last = word;
      else if (!particles.has(word.lower) && !/^\d{2,3}$/.test(word.text)) break;
      previous = word;
    }
    return { last, hasPostcode };
  }

  /** Plot No. 12, or the town that begins a Russian address. */
  function leadingPart(first: Word): Word | undefined {
    if (/^[A-Z]-\d{1,4}$/.test(first.text) && first.trail.startsWith(",")) return first;
    if (!leadingParts.has(first.lower)) return undefined;
    if (first.lower.startsWith("г")) return reader.next(first, spaceOrDot);
    if (first.lower === "h" && !first.trail.startsWith(".N")) return undefined;
    const number = numberAfter(first);
    // Without a comma the number is the street's own.
    return number?.trail.startsWith(",") || first.lower === "blk" ? number : undefined;
  }

  /** House 12, Banjara Hills, Hyderabad 500034 */
  function beforePostcode(lead: Word): Word | undefined {
    const { last, hasPostcode } = tail(lead);
    return hasPostcode && lead.trail.startsWith(",") && /^\d{5,6}$/.test(last.text) ? lead : undefined;
  }

  /** Flat 4, Lotus Towers, Mill Road */
  function streetAfterBuilding(first: Word): Word | undefined {
    let word: Word | undefined = first;
    for (let count = 0; word && isProper(word) && count < 3; count++) {
      const name = word.trail.startsWith(",") ? reader.next(word, spaceOrComma) : undefined;
      if (name) return street(name);
      word = reader.next(word, space);
    }
    return undefined;
  }

  return (first) => {
    if (isInCode(reader, first)) return undefined;
    const base = military(first);
    if (base) return base;
    const leadingUnit = unit(first);
    const lead = leadingUnit ?? leadingPart(first);
    const start = lead ? (reader.next(lead, betweenParts) ?? reader.next(lead, partDash)) : first;
    const core =
      start && (postBox(start) ?? street(start) ?? (lead && (streetAfterBuilding(start) ?? beforePostcode(lead))));
    if (core) return tail(withUnits(core)).last;
    return /^(?:apt|apartment|suite)$/.test(first.lower) && first.isCapitalised ? leadingUnit : undefined;
  };
}
