import type { FlagStore } from "@llayer/core";
import { canonicalJson, sha256 } from "@llayer/core/kit";
import type { Content } from "../content.js";
import { type Prompt, prompt } from "../prompt.js";
import { readVersioned } from "./label.js";

/** A version of a prompt, as a registry lists it. */
export interface PromptVersion {
  readonly name: string;
  readonly version: string;
  readonly hash?: string | undefined;
  /** ISO 8601. Absent for a version that is only in this process's code. */
  readonly registeredAt?: string;
}

export type Registered = PromptVersion & { readonly hash: string; readonly registeredAt: string };

/**
 * Registered versions. A small index says which there are, and each content is kept apart under its hash, so that a
 * process fetches only what it runs.
 */
interface VersionStore {
  list(): Promise<Registered[]>;
  /** Reads the index again, unless the labels' flags show that nothing was ever registered. */
  follow(flags: Readonly<Record<string, string>>): Promise<unknown> | undefined;
  /** Gives the entry that holds the version: this one, or another that came first. */
  add(entry: Registered, content: Content): Promise<Registered>;
  load(entry: Registered): Promise<Prompt>;
}

const format = 1;
const maxVersions = 10_000;
const maxContentLength = 4_000_000;
// Beside the labels, which every process reads anyway. It changes whenever the index does.
const changeKey = "versions";

const keyOf = ({ name, version }: PromptVersion): string => JSON.stringify([name, version]);

function decodeEntry(text: string | undefined): Registered | undefined {
  const { name, version, hash, registeredAt } = readVersioned(text, format) ?? {};
  if (typeof name !== "string" || typeof version !== "string") return undefined;
  return typeof hash === "string" && typeof registeredAt === "string"
    ? { name, version, hash, registeredAt }
    : undefined;
}

export function promptFrom(name: string, version: string, content: Content | undefined): Prompt {
  const messages = content?.messages.map((each) =>
    "version" in each ? promptFrom(each.name, each.version, each.content) : each,
  );
  return prompt({ ...content, name, version, messages });
}

export function versionStore(store: FlagStore, app: string, onEntry: (entry: Registered) => void): VersionStore {
  const index = `prompt-versions:${app}`;
  const contentName = (hash: string): string => `prompt-content:${app}:${hash}`;

  async function list(): Promise<Registered[]> {
    const entries = Object.values(await store.get(index)).flatMap((text) => decodeEntry(text) ?? []);
    entries.sort((a, b) => a.registeredAt.localeCompare(b.registeredAt) || keyOf(a).localeCompare(keyOf(b)));
    for (const entry of entries) onEntry(entry);
    return entries;
  }

  async function add(entry: Registered, content: Content): Promise<Registered> {
    if (!store.swap) throw new TypeError('registry: to register a version, the store needs a "swap" method.');
    const text = JSON.stringify({ v: format, content });
    if (text.length > maxContentLength)
      throw new RangeError(`registry: the prompt is over ${maxContentLength} characters.`);
    const key = keyOf(entry);
    const entries = await store.get(index);
    let held: string | undefined = entries[key];
    if (held === undefined && Object.keys(entries).length >= maxVersions) {
      throw new RangeError(`registry: it holds ${maxVersions} versions. Use a registry with another name.`);
    }
    // The content goes first, so that the index never names what is not there.
    if (held === undefined || decodeEntry(held)?.hash === entry.hash)
      await store.set(contentName(entry.hash), "content", text);
    if (held === undefined) {
      held = JSON.stringify({ v: format, ...entry });
      if (!(await store.swap(index, key, undefined, held))) held = (await store.get(index))[key];
    }
    const holder = decodeEntry(held);
    if (!holder) throw new Error(`registry: the stored version ${key} is not in format ${format}. Upgrade.`);
    await store.set(`prompts:${app}`, changeKey, crypto.randomUUID());
    onEntry(holder);
    return holder;
  }

  async function load(entry: Registered): Promise<Prompt> {
    const content = readVersioned((await store.get(contentName(entry.hash))).content, format)?.content;
    if (sha256(canonicalJson(content)) !== entry.hash) {
      throw new Error(`registry: the stored version ${keyOf(entry)} is missing, altered or not in format ${format}.`);
    }
    return promptFrom(entry.name, entry.version, content as Content); // it has the hash of what `add` was given
  }

  return { list, follow: (flags) => (changeKey in flags ? list() : undefined), add, load };
}
