import type { Part } from "@llayer/core";
import { Liquid, type Template } from "liquidjs";
import type { Values } from "../variables.js";
import { tightenFilters } from "./filters.js";
import { ImageTag, withImages } from "./images.js";
import { print } from "./print.js";
import { Scope } from "./scope.js";

export const maxTemplateLength = 1_000_000;
const maxRenderedLength = 10_000_000;
const maxRenderMs = 2_000;
const maxTags = 2_000;

/** Listing a template's variables scans its text once for each of them. */
export function checkTagCount(owner: string, sources: readonly string[]): void {
  const tags = sources.reduce((sum, source) => sum + (source.match(/\{[{%]/g)?.length ?? 0), 0);
  if (tags > maxTags) throw new TypeError(`${owner}: it has over ${maxTags} tags. Pass long data as a variable.`);
}

/** `hasOptionals`: the variables are checked elsewhere, so `if` and `default` may ask after one that is absent. */
export function createEngine(partials: Readonly<Record<string, string>> = {}, hasOptionals = false): Liquid {
  const engine = new Liquid({
    // These take the place of the file system.
    templates: Object.assign(Object.create(null), partials),
    relativeReference: false,
    cache: true,
    strictVariables: true,
    strictFilters: true,
    lenientIf: hasOptionals,
    ownPropertyOnly: true,
    timezoneOffset: 0,
    outputEscape: print,
    parseLimit: maxTemplateLength,
    renderLimit: maxRenderMs,
    memoryLimit: maxRenderedLength,
  });
  tightenFilters(engine);
  engine.registerTag("image", ImageTag);
  return engine;
}

/** Liquid's errors carry the template and the values, which must not reach a log, so only the message is kept. */
export function withPlainErrors<T>(owner: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    const message = error instanceof Error ? error.message : String(error);
    const reason = message.replace(/ENOENT: Failed to lookup "(.*?)" in ".*?"/, 'there is no partial "$1"');
    throw new TypeError(`${owner}: ${reason.replace(/\.$/, "")}.`);
  }
}

export function renderContent(engine: Liquid, templates: Template[], values: Values): string | Part[] {
  // As globals too, so that partials see the variables. Copies: `increment` writes to one, and the other names this render.
  const scope = new Scope({ ...values }, engine.options, { sync: true, globals: { ...values } }, { liquid: engine });
  const text: string = engine.renderSync(templates, scope);
  if (text.length > maxRenderedLength) throw new RangeError(`a message is over ${maxRenderedLength} characters`);
  return withImages(text, scope);
}
