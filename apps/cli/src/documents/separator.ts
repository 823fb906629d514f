import { type Layout, layoutOf, nameIn } from "./table.js";

const usual = ["\t", ",", ";", "|"];
const sampleLength = 1 << 18;
const maxRare = 12;

interface Candidate extends Layout {
  readonly separator: string;
  /** Rows of the usual width. */
  readonly fitting: number;
}

function candidatesOf(text: string, separators: Iterable<string>): Candidate[] {
  const candidates = Array.from(separators, (separator) => {
    const layout = layoutOf(text.slice(0, sampleLength), separator);
    return { ...layout, separator, fitting: layout.sample.filter(({ length }) => length === layout.width).length };
  });
  const merit = ({ fitting, sample, header }: Candidate): number => fitting / sample.length + (header ? 1 : 0);
  return candidates.filter(({ width }) => width > 1).sort((a, b) => merit(b) - merit(a) || b.width - a.width);
}

function declaredSeparator(text: string): string | undefined {
  return /^"?sep=(.)"?[,;\t ]*[\r\n]/i.exec(text.slice(0, 200))?.[1];
}

/** The separator of a text that is known to be a table. */
export function separatorOf(text: string): string {
  const declared = declaredSeparator(text);
  if (declared) return declared;
  const [common] = candidatesOf(text, usual);
  if (common?.header) return common.separator;
  const marks = new Set(text.slice(0, 1_000).match(/[^\p{L}\p{N}\p{M}\s"'_.@()/+-]/gu));
  const rare = candidatesOf(text, [...[...marks].slice(0, maxRare), " "]).find(
    (each) => each.header && each.fitting > (common?.fitting ?? 1) && (each.separator !== " " || isSpaced(each)),
  );
  return (rare ?? common)?.separator ?? ",";
}

/** One column of names or phone numbers has spaces too. */
function isSpaced({ sample, width, fitting }: Candidate): boolean {
  const isGroups = sample.some((row) => row.every((cell) => /^[\d+()]{1,5}$/.test(cell?.source ?? "")));
  return width > 2 && fitting === sample.length && !isGroups;
}

/** The separator of a text that shows itself to be a table. Prose and logs have commas too, so it asks for much. */
export function evidentSeparator(text: string): string | undefined {
  return declaredSeparator(text) ?? candidatesOf(text, usual).find(isEvident)?.separator;
}

function isEvident({ sample, width, header, fitting, separator }: Candidate): boolean {
  const titleRows = header ? sample.indexOf(header) : 0;
  // The sample's last row may be cut short.
  if (fitting < 2 || titleRows > 3 || fitting < (sample.length - titleRows) * 0.9) return false;
  if (/^(?:export )?\w+=/.test(sample[0]?.[0]?.source ?? "")) return false;
  const isSpacedOut = sample.some((row) =>
    row.some((cell, column) => {
      const before = row[column - 1];
      return cell && before && cell.start > before.start + before.source.length + separator.length;
    }),
  );
  const names = header?.filter(Boolean).map((cell) => nameIn(cell) ?? "") ?? [];
  const isNamed = (shape: RegExp): boolean => names.length > 1 && names.every((name) => shape.test(name));
  if (isSpacedOut) return width > 2 && isNamed(/^[\p{L}\p{N}_.-]+$/u);
  return width > 2 || isNamed(/^[\p{L}\p{M}\p{N}_ .#()/-]+$/u);
}
