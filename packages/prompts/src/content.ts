import { canonicalJson, sha256 } from "@llayer/core/kit";
import type { PromptSettings } from "./settings.js";
import type { Partials } from "./template/partials.js";
import type { Section } from "./template/sections.js";
import type { Values, VariableDeclarations } from "./variables.js";

/** All of a prompt but its name and version, as data. It is what the hash covers, and what a registry stores. */
export interface Content {
  readonly description?: string | undefined;
  readonly metadata?: Values | undefined;
  readonly model?: string | undefined;
  readonly settings: PromptSettings;
  readonly variables?: VariableDeclarations | undefined;
  readonly messages: readonly (Section | Included)[];
  readonly partials: Partials;
}

interface Included {
  readonly name: string;
  readonly version: string;
  readonly content?: Content | undefined;
}

/** A prompt's content as it was when the prompt was made. */
export interface Snapshot {
  readonly content?: Content;
  readonly hash?: string;
  /** Why the content is not the whole prompt, so that another process could not make the prompt from it. */
  readonly unstorable?: string | undefined;
}

// Registered, since the main entry and "/file" may each hold a copy of this module.
const snapshotKey = Symbol.for("llayer.prompt.snapshot");

export function takeSnapshot(content: Content, unstorable: string | undefined): Snapshot {
  let snapshot: Snapshot = {};
  try {
    const copy: Content = JSON.parse(JSON.stringify(content));
    snapshot = { content: copy, hash: sha256(canonicalJson(copy)) };
    canonicalJson(content); // throws for what the copy has lost, such as a tool's function
    return { ...snapshot, unstorable };
  } catch {
    return { ...snapshot, unstorable: "its settings, defaults and metadata are not all plain JSON" };
  }
}

/** Not enumerable: a copy of a prompt with another `render` is not what the snapshot describes. */
export function withSnapshot<Made extends object>(made: Made, snapshot: Snapshot): Made {
  return Object.defineProperty(made, snapshotKey, { value: snapshot });
}

export function snapshotOf(made: object): Snapshot {
  const held = (made as { [snapshotKey]?: Snapshot })[snapshotKey]; // set only by withSnapshot
  return held ?? { unstorable: "it was not made by prompt, parsePrompt or loadPrompt" };
}
