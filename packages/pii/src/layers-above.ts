import type { HiddenValues } from "@llayer/core/kit";
import { scanText } from "@llayer/core/kit";
import type { Finder } from "./finder.js";
import { hideMessages } from "./hide-messages.js";
import { knownValue, replacerOf } from "./known-values.js";
import type { RedactOptions } from "./options.js";
import { placeholderSource } from "./reply-rule.js";
import { maskOf } from "./stand-ins.js";

/** Tells the layers above what was found, and gives them the means to keep it out of a log or a summariser. */
export function shareFinds(
  hidden: HiddenValues,
  found: ReadonlyMap<string, { readonly type: string }>,
  finder: Finder,
  settings: RedactOptions,
  signal: AbortSignal | undefined,
): void {
  const { types } = hidden;
  for (const [value, { type }] of found) types.set(value, type);
  hidden.mask = (text) => {
    const known = new Map(Array.from(types, ([value, type]) => [value, knownValue(value, type)]));
    return replacerOf(known, (_value, type) => maskOf(type))(text);
  };
  hidden.shield = async (messages, summarize) => {
    const { prompt, values } = await hideMessages({ messages }, finder, settings, signal, types);
    const restore = (placeholder: string): string => values.get(placeholder) ?? placeholder;
    return scanText([{ ...placeholderSource(values), replace: restore }], await summarize(prompt.messages));
  };
}
