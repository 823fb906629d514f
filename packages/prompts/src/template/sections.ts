import { Tag, type TagToken, type Template } from "liquidjs";
import { createEngine } from "./liquid.js";

/** One message. `cache` asks the provider to cache the prompt up to and including it. */
export interface MessageTemplate {
  readonly role: "system" | "user" | "assistant";
  readonly content: string;
  readonly cache?: boolean;
}

/** The place where the messages held by the named variable go: a history, or examples. */
export interface MessageSlot {
  readonly messages: string;
}

export type Section = MessageTemplate | MessageSlot;

const markerNames = ["system", "user", "assistant", "messages"] as const;
const variableName = /^[\p{L}_][\p{L}\p{N}_-]*$/u;

function lineOf(token: TagToken): number | undefined {
  return token.getPosition()[0];
}

/** Finds the role tags with Liquid's own parser, so that one inside `raw` or `comment` is no tag. */
function findMarkers(template: string): TagToken[] {
  const engine = createEngine();
  const markers: TagToken[] = [];
  class Marker extends Tag {
    constructor(...args: ConstructorParameters<typeof Tag>) {
      super(...args);
      markers.push(this.token);
    }
    render(): void {}
  }
  for (const name of markerNames) engine.registerTag(name, Marker);
  const outermost = new Set(engine.parse(template).map((each: Template) => each.token));
  const nested = markers.find((marker) => !outermost.has(marker));
  if (nested) throw new TypeError(`{% ${nested.name} %} on line ${lineOf(nested)} must not be inside another tag`);
  return markers;
}

function sectionOf(marker: TagToken, content: string): Section {
  const argument = marker.args.trim();
  const place = (): string => `{% ${marker.name} %} on line ${lineOf(marker)}`; // finding a line scans the template
  const role = markerNames.find((name) => name === marker.name) ?? "messages";
  if (role !== "messages") {
    if (argument !== "" && argument !== "cache") throw new TypeError(`${place()} takes "cache" or nothing`);
    return { role, content, ...(argument === "cache" && { cache: true }) };
  }
  if (!variableName.test(argument)) throw new TypeError(`${place()} needs a variable's name`);
  if (content !== "") throw new TypeError(`the text after ${place()} needs a role, such as {% user %}`);
  return { messages: argument };
}

/** Splits a template at its role tags before any value is known. With no role tag, it is one user message. */
export function sectionsOf(template: string): Section[] {
  const markers = findMarkers(template);
  const opening = template.slice(0, markers[0]?.begin).trim();
  if (markers.length === 0) return opening === "" ? [] : [{ role: "user", content: opening }];
  if (opening.replace(/\{%-?\s*#[^%]*%\}/g, "").trim() !== "") {
    throw new TypeError("the text before the first role tag needs a role, such as {% system %}");
  }
  return markers.map((marker, at) => sectionOf(marker, template.slice(marker.end, markers[at + 1]?.begin).trim()));
}
