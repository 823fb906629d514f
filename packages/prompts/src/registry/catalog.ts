import type { FlagStore } from "@llayer/core";
import { snapshotOf } from "../content.js";
import type { Prompt } from "../prompt.js";
import { type PromptVersion, promptFrom, type Registered, versionStore } from "./version-store.js";

/** One version, from this process's code, from the store, or from both. */
export interface Version {
  readonly listed: PromptVersion;
  /** The code has other content under this version. The registered one holds, so that every process agrees. */
  readonly shadowsCode: boolean;
  /** Absent until it has been fetched. */
  readonly prompt: Prompt | undefined;
  /** The last fetch failed. */
  readonly hasFailed: boolean;
  fetch(): Promise<Prompt>;
}

/** Every version that this process knows of. */
interface Catalog {
  versionsOf(name: string): ReadonlyMap<string, Version>;
  has(name: string, version?: string): boolean;
  /** Throws, with the versions that there are. */
  find(name: string, version: string): Version;
  list(): PromptVersion[];
  /** Learns what has been registered. */
  reload(): Promise<unknown> | undefined;
  follow(flags: Readonly<Record<string, string>>): Promise<unknown> | undefined;
  register(made: Prompt<never>): Promise<PromptVersion>;
}

function lookUp<T>(entries: ReadonlyMap<string, T>, key: string, what: string): T {
  const found = entries.get(key);
  if (found !== undefined) return found;
  const known = [...entries.keys()].slice(0, 20).join(", ") || "none";
  throw new TypeError(`registry: there is no ${what} "${key}". There are ${known}.`);
}

function atHand(listed: PromptVersion, prompt: Prompt): Version {
  return { listed, shadowsCode: false, prompt, hasFailed: false, fetch: async () => prompt };
}

/** Calls share one fetch, and a failed one stands for `retryMs`. */
function onDemand(listed: PromptVersion, shadowsCode: boolean, load: () => Promise<Prompt>, retryMs: number): Version {
  let fetching: Promise<Prompt> | undefined;
  let retryAt = Number.POSITIVE_INFINITY;
  const version = {
    listed,
    shadowsCode,
    prompt: undefined as Prompt | undefined,
    hasFailed: false,
    fetch(): Promise<Prompt> {
      if (fetching && performance.now() < retryAt) return fetching;
      retryAt = Number.POSITIVE_INFINITY;
      fetching = load();
      fetching.then(
        (prompt) => Object.assign(version, { prompt, hasFailed: false }),
        () => {
          version.hasFailed = true;
          retryAt = performance.now() + retryMs;
        },
      );
      return fetching;
    },
  };
  return version;
}

interface CatalogOptions {
  readonly prompts: readonly Prompt<never>[];
  readonly store: FlagStore | undefined;
  readonly name: string;
  readonly cacheMs: number;
}

export function catalog({ prompts, store, name: app, cacheMs }: CatalogOptions): Catalog {
  const byName = new Map<string, Map<string, Version>>();
  const shared = store && versionStore(store, app, learn);
  const versionsOf = (name: string): Map<string, Version> => lookUp(byName, name, "prompt");

  function put(each: Version): void {
    const { name, version } = each.listed;
    byName.set(name, (byName.get(name) ?? new Map<string, Version>()).set(version, each));
  }

  function learn(entry: Registered): void {
    const known = byName.get(entry.name)?.get(entry.version);
    const isSame = known?.listed.hash === entry.hash;
    if (!shared || (isSame && known.listed.registeredAt !== undefined)) return;
    if (isSame && known.prompt) put(atHand(entry, known.prompt));
    else put(onDemand(entry, known !== undefined, () => shared.load(entry), cacheMs));
  }

  for (const each of prompts) {
    const { name, version, hash } = each;
    if (byName.get(name)?.has(version)) throw new TypeError(`registry: "${name}" has version "${version}" twice.`);
    put(atHand({ name, version, hash }, each as Prompt)); // a prompt checks its variables when it renders
  }

  async function register(made: Prompt<never>): Promise<PromptVersion> {
    const { name, version } = made;
    const { content, hash, unstorable } = snapshotOf(made);
    if (unstorable || !content || !hash)
      throw new TypeError(`registry: "${name}" cannot be registered: ${unstorable}.`);
    const entry = { name, version, hash, registeredAt: new Date().toISOString() };
    let holder = byName.get(name)?.get(version)?.listed;
    if (shared && (holder === undefined || holder.hash === hash)) holder = await shared.add(entry, content);
    if (holder === undefined) put(atHand(entry, promptFrom(name, version, content)));
    if (holder === undefined || holder.hash === hash) return holder ?? entry;
    throw new Error(`registry: "${name}" has a version "${version}" with other content. Give yours a new version.`);
  }

  return {
    versionsOf,
    has: (name, version) => (version === undefined ? byName.has(name) : byName.get(name)?.has(version) === true),
    find: (name, version) => lookUp(versionsOf(name), version, `"${name}" version`),
    list: () => [...byName.values()].flatMap((versions) => [...versions.values()].map(({ listed }) => ({ ...listed }))),
    reload: () => shared?.list(),
    follow: (flags) => shared?.follow(flags),
    register,
  };
}
