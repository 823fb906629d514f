import { checkOptions, textOf } from "@llayer/core/kit";
import { askDetectors, findAll } from "./detectors.js";
import { loadFinder } from "./finder.js";
import { hideMessages } from "./hide-messages.js";
import {
  type Detection,
  type DetectOptions,
  detectOptionRules,
  type RedactOptions,
  redactOptionRules,
} from "./options.js";
import { blocked } from "./stand-ins.js";

/**
 * Where a text holds personal data, in order. Overlaps are merged into their union.
 *
 * @example
 * await detect("Ask ada@example.com"); // [{ type: "email", start: 4, end: 19 }]
 */
export async function detect(text: string, options: DetectOptions = {}): Promise<Detection[]> {
  checkOptions("detect", options, detectOptionRules);
  checkText("detect", text);
  const detected = options.detectors && (await askDetectors([text], options.detectors, undefined));
  return findAll(text, await loadFinder(options), detected?.get(text));
}

/**
 * A text without its personal data, for logs and files. JSON stays valid.
 *
 * @example
 * await redact("Ask ada@example.com"); // "Ask [EMAIL]"
 */
export async function redact(text: string, options: RedactOptions = {}): Promise<string> {
  checkOptions("redact", options, redactOptionRules(options));
  checkText("redact", text);
  const { prompt, counts } = await hideMessages(
    { messages: [{ role: "user" as const, content: text }] },
    await loadFinder(options),
    options,
  );
  if (options.mode === "block" && counts.size > 0) throw blocked("text", counts.keys());
  return prompt.messages.map(({ content }) => textOf(content)).join("");
}

function checkText(owner: string, text: unknown): void {
  if (typeof text !== "string") throw new TypeError(`${owner}: the text must be a string, but got ${typeof text}.`);
}
