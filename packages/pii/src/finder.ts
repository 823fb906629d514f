import { extend } from "@llayer/core/kit";
import { throughCodes } from "./encoded-text.js";
import type { Detection, FinderOptions } from "./options.js";
import { loadPatterns, optionalPatternTypes, patternTypes } from "./patterns/index.js";

/** The finding half of a `ScanRule`. */
export interface Source {
  readonly context: number;
  find(text: string, from: number): readonly Detection[];
  undecided(text: string, from: number): number;
}

/** It also finds allowed values, so that a stream is never cut inside one. */
export interface Finder extends Source {
  isAllowed(value: string): boolean;
}

export async function loadFinder(options: FinderOptions): Promise<Finder> {
  const types = new Set<string>(options.types ?? patternTypes);
  const sources: Source[] = Object.entries(options.patterns ?? {}).map(([type, pattern]) =>
    customSource(type, pattern, options.maxPatternLength ?? 128),
  );
  if ([...patternTypes, ...optionalPatternTypes].some((type) => types.has(type))) {
    const secrets = types.has("secret") ? await loadPatterns(new Set(["secret"])) : undefined;
    sources.push(throughCodes(await loadPatterns(types, options), secrets));
  }
  if (types.has("name") || types.has("address")) sources.push(throughCodes(await proseSource(types)));
  return extend(combine(sources), { isAllowed: allowList(options.allow ?? []) });
}

async function proseSource(types: ReadonlySet<string>): Promise<Source> {
  const prose = await (await import("./prose/index.js")).loadProse();
  const wanted = new Set((["name", "address"] as const).filter((type) => types.has(type)));
  return {
    context: prose.context,
    find: (text, from) => prose.find(text, wanted, from),
    undecided: (text, from) => prose.undecided(text, wanted, from),
  };
}

function customSource(type: string, pattern: RegExp, maxLength: number): Source {
  const everywhere = new RegExp(pattern, `${pattern.flags.replace(/[gy]/g, "")}g`);
  return {
    context: maxLength,
    undecided: (text, from) => Math.max(from, text.length - maxLength),
    find(text, from) {
      everywhere.lastIndex = from;
      const found: Detection[] = [];
      for (const { 0: value, index } of text.matchAll(everywhere)) {
        if (value !== "") found.push({ type, start: index, end: index + value.length });
      }
      return found;
    },
  };
}

function allowList(allow: readonly (string | RegExp)[]): (value: string) => boolean {
  const values = new Set(allow.filter((entry) => typeof entry === "string").map((entry) => entry.toLowerCase()));
  const patterns = allow.filter((entry) => typeof entry !== "string");
  return (value) => values.has(value.toLowerCase()) || patterns.some((pattern) => value.search(pattern) >= 0);
}

export function combine(sources: readonly Source[]): Source {
  return {
    context: Math.max(0, ...sources.map((source) => source.context)),
    find(text, from) {
      // Not `flatMap`, whose fixed cost is that of searching a short message.
      const found: Detection[] = [];
      for (const source of sources) for (const span of source.find(text, from)) found.push(span);
      return mergeOverlaps(found);
    },
    undecided: (text, from) => sources.reduce((at, source) => Math.min(at, source.undecided(text, from)), text.length),
  };
}

/** Each union takes the type of its longest member, or of the first among equals. */
export function mergeOverlaps(spans: readonly Detection[]): Detection[] {
  const merged: { type: string; start: number; end: number }[] = [];
  if (spans.length === 0) return merged;
  let longest = 0;
  for (const { type, start, end } of [...spans].sort((a, b) => a.start - b.start)) {
    const last = merged.at(-1);
    if (!last || start >= last.end) {
      merged.push({ type, start, end });
      longest = end - start;
      continue;
    }
    last.end = Math.max(last.end, end);
    if (end - start > longest) [last.type, longest] = [type, end - start];
  }
  return merged;
}
