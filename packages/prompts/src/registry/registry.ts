import type { Call, ChatRequest, Complete, FlagStore } from "@llayer/core";
import {
  abortable,
  accepts,
  canonicalJson,
  checkOptions,
  isRecord,
  notify,
  requireName,
  storeWith,
} from "@llayer/core/kit";
import { isPrompt, type Prompt } from "../prompt.js";
import type { Values } from "../variables.js";
import { type History, labelStore } from "./label-store.js";
import { chooseVersion, type Release, releaseRule, versionsOf } from "./release.js";

export interface RegistryOptions {
  /** Every version of every prompt. */
  readonly prompts: readonly Prompt<never>[];
  /** By prompt, then label: what holds until a release says otherwise. Default: a prompt's only version is "production". */
  readonly labels?: Readonly<Record<string, Readonly<Record<string, Release>>>>;
  /** The metadata key whose value sticks to a variant. Default "user". */
  readonly by?: string;
  /** Shares releases between processes. Default: they live in this registry. */
  readonly store?: FlagStore;
  /** Required with `store`. */
  readonly name?: string;
  /** How long labels read from the store are reused, in milliseconds. Default 1,000. */
  readonly cacheMs?: number;
}

/** A prompt's name, which means its "production" label; or its name with a label or an exact version. */
export type PromptSelector =
  | string
  | { readonly name: string; readonly label: string; readonly version?: never }
  | { readonly name: string; readonly version: string; readonly label?: never };

export interface Registry {
  /** The version that this call's user gets. */
  get(selector: PromptSelector, call?: Call): Promise<Prompt>;
  run<Res>(
    selector: PromptSelector,
    complete: Complete<ChatRequest, Res>,
    variables: Values,
    call?: Call,
  ): Promise<Res>;
  /** Points a label, by default "production", at a version or at weighted versions. */
  release(name: string, release: Release, label?: string): Promise<void>;
  /** Undoes a label's last release. */
  rollback(name: string, label?: string): Promise<void>;
}

const production = "production";

function indexPrompts(prompts: readonly Prompt<never>[]): Map<string, Map<string, Prompt>> {
  const index = new Map<string, Map<string, Prompt>>();
  for (const each of prompts) {
    const versions = index.get(each.name) ?? new Map<string, Prompt>();
    if (versions.has(each.version))
      throw new TypeError(`registry: "${each.name}" has version "${each.version}" twice.`);
    index.set(each.name, versions.set(each.version, each as Prompt)); // a prompt checks its variables when it renders
  }
  return index;
}

function lookUp<T>(entries: ReadonlyMap<string, T>, key: string, what: string): T {
  const found = entries.get(key);
  if (found !== undefined) return found;
  throw new TypeError(
    `registry: there is no ${what} "${key}". There are ${[...entries.keys()].slice(0, 20).join(", ")}.`,
  );
}

const keyOf = (name: string, label: string): string => JSON.stringify([name, label]);

/**
 * Chooses a prompt's version by label, so that a release, an A/B test or a rollback needs no deploy.
 *
 * @example
 * const prompts = registry({ prompts: [v1, v2], labels: { triage: { production: { "1": 90, "2": 10 } } } });
 * await prompts.run("triage", complete, { ticket }, { metadata: { user } });
 */
export function registry(options: RegistryOptions): Registry {
  checkOptions("registry", options, {
    prompts: accepts.required(accepts.list({ expected: "a prompt", test: isPrompt }, 1)),
    labels: { expected: "labels by prompt", test: (value) => isRecord(value) && Object.values(value).every(isRecord) },
    by: accepts.text,
    store: storeWith("get", "set"),
    name: accepts.text,
    cacheMs: accepts.duration(),
  });
  requireName("registry", options);
  const { by = "user", cacheMs = 1_000 } = options;
  const index = indexPrompts(options.prompts);
  const stored = labelStore(options.store, `prompts:${options.name}`, cacheMs);
  const find = (name: string, version: string): Prompt =>
    lookUp(lookUp(index, name, "prompt"), version, `"${name}" version`);

  function checkRelease(name: string, release: Release, label: string): void {
    checkOptions("registry", { release, label }, { release: accepts.required(releaseRule), label: accepts.text });
    for (const version of versionsOf(release)) find(name, version);
  }

  const initial = new Map<string, History>();
  for (const [name, versions] of index)
    if (versions.size === 1) initial.set(keyOf(name, production), [...versions.keys()]);
  for (const [name, labels] of Object.entries(options.labels ?? {})) {
    for (const [label, release] of Object.entries(labels)) {
      checkRelease(name, release, label);
      initial.set(keyOf(name, label), [release]);
    }
  }

  function releaseOf(name: string, label: string, call: Call | undefined): Release {
    const versions = lookUp(index, name, "prompt");
    const key = keyOf(name, label);
    const known = stored.known(key);
    const history = [...(typeof known === "object" ? known : []), ...(initial.get(key) ?? [])];
    // During a deploy, a label may name a version that only newer processes have.
    const release = history.find((each) => versionsOf(each).every((version) => versions.has(version)));
    if (stored.hasFailed()) notify(call?.onNote, { layer: "registry", type: "store-failed" });
    if (known === "unreadable" || release !== history[0]) {
      notify(call?.onNote, { layer: "registry", type: "release-skipped", name, label });
    }
    if (release !== undefined) return release;
    throw new TypeError(`registry: "${name}" has no "${label}" release that this process knows. Set it in "labels".`);
  }

  async function get(selector: PromptSelector, call?: Call): Promise<Prompt> {
    call?.signal?.throwIfAborted();
    const { name, label = production, version } = typeof selector === "string" ? { name: selector } : selector;
    if (version !== undefined) return find(name, version);
    const reading = stored.refresh();
    if (reading) await abortable(reading, call?.signal);
    return find(name, chooseVersion(name, releaseOf(name, label, call), call?.metadata?.[by]));
  }

  return {
    get,
    run: async (selector, complete, variables, call) => (await get(selector, call)).run(complete, variables, call),
    async release(name, release, label = production) {
      checkRelease(name, release, label);
      const key = keyOf(name, label);
      await stored.update(key, (history = initial.get(key) ?? []) =>
        // A repeated release must not use up a rollback.
        history[0] && canonicalJson(history[0]) === canonicalJson(release) ? history : [release, ...history],
      );
    },
    async rollback(name, label = production) {
      lookUp(index, name, "prompt");
      await stored.update(keyOf(name, label), (history = []) => {
        if (history.length > 1) return history.slice(1);
        throw new Error(`registry: "${label}" of "${name}" has no earlier release. Release the version that you want.`);
      });
    },
  };
}
