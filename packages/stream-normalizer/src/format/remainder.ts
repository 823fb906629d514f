import type { Completion, Native } from "@llayer/core";
import { isRecord } from "@llayer/core/kit";
import { asList, asRecord } from "../reply/fields.js";
import { type Fields, given, isEmpty, isSameJson, merge, only, without } from "./paths.js";

/** How one wire object is shared between the common fields and its mark. */
interface Split {
  /** The dotted paths that the common fields hold. */
  readonly taken?: readonly string[];
  /** What the writer puts there unasked, such as a block's type. */
  readonly usual?: Fields;
  /** Names the object in notes: "document" gives "document.title". */
  readonly label?: string;
  readonly spelling?: Fields;
  readonly needs?: readonly string[];
  /** The rest is for the provider, and layers leave it. */
  readonly isSetting?: boolean;
}

interface Marked {
  readonly native?: Native;
}

/** Marks for one format. `split` and `join` undo each other, whatever fields an object has. */
export interface Marks {
  /** The mark for a wire object, to spread into its common form. There is none where nothing is left over. */
  split(wire: Fields, how: Split): Marked;
  /** The wire object: its usual fields, then the remainder, then what the common fields say. */
  join(owner: Marked, usual: Fields, common: Fields): Fields;
  /** An empty text part that carries a block with no common form. */
  carry(block: unknown, more?: Omit<Native, "format">): { type: "text"; text: ""; native: Native };
  /** The owner's mark, if it is of this format. */
  of(owner: Marked | undefined): Native | undefined;
  spelling(owner: Marked | undefined): Fields;
  /** Adds to an owner's mark. */
  add<Owner extends Marked>(owner: Owner, more: Omit<Native, "format">): Owner;
}

const labelKeys = new Set(["type", "role", "id", "status", "index", "object"]);
const plainValues: Fields = { detail: "auto", strict: false, is_error: false, prefix: false, thought: false };

export function marksOf(format: string): Marks {
  const of = (owner: Marked | undefined): Native | undefined =>
    owner?.native?.format === format ? owner.native : undefined;
  const marked = (mark: Omit<Native, "format">): Marked => {
    const kept = given(mark);
    return isEmpty(kept) ? {} : { native: { format, ...kept } };
  };
  return {
    of,
    spelling: (owner) => of(owner)?.spelling ?? {},
    split(wire, { taken = [], usual = {}, label, spelling, needs, isSetting }) {
      const asUsual = Object.keys(usual).filter((name) => isSameJson(wire[name], usual[name]));
      const lacks = Object.keys(usual).filter((name) => wire[name] === undefined);
      const entries = Object.entries(without(wire, [...taken, ...asUsual]));
      const also = Object.fromEntries(entries.filter(([name, value]) => saysNothing(name, value, true)));
      const rest = Object.fromEntries(entries.filter(([name, value]) => !saysNothing(name, value, true)));
      return marked({
        [isSetting ? "settings" : "fields"]: rest,
        spelling: given({ ...spelling, also, lacks }),
        hints: label === undefined ? undefined : hintNames(rest, label, taken),
        needs,
      });
    },
    join(owner, usual, common) {
      const mark = of(owner);
      if (!mark) return merge(usual, common);
      const lacks = asList(mark.spelling?.lacks).map(String);
      return merge(without(usual, lacks), mark.spelling?.also, mark.settings, mark.fields, common);
    },
    carry(block, more) {
      // A list may hold what is no object, and that must come out as it went in.
      const spelling = isRecord(block) ? more?.spelling : { ...more?.spelling, isBare: true };
      const native = { format, ...given({ ...more, spelling }), block: isRecord(block) ? block : { value: block } };
      return { type: "text", text: "", native };
    },
    add(owner, more) {
      const mark = of(owner);
      const lists = (["hints", "needs", "stored"] as const).map((name) => [
        name,
        [...(mark?.[name] ?? []), ...(more[name] ?? [])],
      ]);
      const { format: _, ...earlier } = mark ?? { format };
      const spelling = { ...mark?.spelling, ...given(more.spelling ?? {}) };
      const fields = { ...mark?.fields, ...more.fields };
      const { native } = marked({ ...earlier, ...more, ...Object.fromEntries(lists), spelling, fields });
      return native ? { ...owner, native: mark?.block ? { ...native, block: mark.block } : native } : owner;
    },
  };
}

/** What `carry` was given. */
export function carried(mark: Native | undefined): unknown {
  return mark?.spelling?.isBare ? mark.block?.value : mark?.block;
}

/** A null, an empty list, a default or a label: the same request would mean the same without it. */
function saysNothing(name: string, value: unknown, isTop: boolean): boolean {
  if (isEmpty(value) || value === "" || (Object.hasOwn(plainValues, name) && plainValues[name] === value)) return true;
  if (isRecord(value)) return Object.entries(value).every(([inner, item]) => saysNothing(inner, item, false));
  return isTop && labelKeys.has(name) && !Array.isArray(value) && /^[\w.:-]{0,200}$/.test(String(value));
}

/** Within an object that the common fields share, each leftover is named by itself. */
export function hintNames(rest: Fields, label: string, taken: readonly string[]): string[] {
  return Object.entries(rest).flatMap(([name, value]) => {
    const isShared = taken.some((path) => path.startsWith(`${name}.`));
    const names = isShared ? Object.keys(given(asRecord(value))).map((inner) => `${name}.${inner}`) : [name];
    return names.map((each) => (label === "" || each.startsWith(`${label}.`) ? each : `${label}.${each}`));
  });
}

/**
 * The mark of a whole reply. Layers read all of it but the `envelope`: its ids, counts and echoed settings. Without
 * `taken`, the body is no reply of the format, and a layer that must judge the answer refuses it.
 */
export function splitReply(
  format: string,
  body: Fields,
  envelope: readonly string[],
  taken?: readonly string[],
): Native {
  const fields = without(body, [...envelope, ...(taken ?? [])]);
  return { format, ...given({ settings: only(body, envelope), fields, unread: taken ? [] : ["the reply"] }) };
}

/** What `splitReply` kept, with the model as the layers left it, and whether they changed the finish reason. */
export function writeEnvelope(result: Completion, modelKey: string): { body: Fields; hasOtherEnding: boolean } {
  const { settings, fields, spelling } = result.native ?? {};
  const isChanged = (name: "model" | "finishReason"): boolean => (spelling?.[name] ?? result[name]) !== result[name];
  const body = merge(settings, fields, isChanged("model") && { [modelKey]: result.model });
  return { body, hasOtherEnding: isChanged("finishReason") };
}
