import type { Call, ChatRequest, Complete, FlagStore } from "@llayer/core";
import { abortable, accepts, checkOptions, isRecord, notify, requireName, storeWith } from "@llayer/core/kit";
import { isPrompt, type Prompt } from "../prompt.js";
import type { Values } from "../variables.js";
import { catalog, type Version } from "./catalog.js";
import { changed, type LabelChange, labelOf } from "./label.js";
import { labelStore } from "./label-store.js";
import { idOf, type Release, rankVersions, releaseRule, versionsOf } from "./release.js";
import { type Releases, released, rolledBack, rolledBackTo } from "./rollback.js";
import type { PromptVersion } from "./version-store.js";

export interface RegistryOptions {
  /** The versions that ship with the code. Others can be registered later. */
  readonly prompts: readonly Prompt<never>[];
  /** By prompt, then label: what holds until a release says otherwise. Default: a prompt's only version is "production". */
  readonly labels?: Readonly<Record<string, Readonly<Record<string, Release>>>>;
  /** The metadata key whose value sticks to a variant. Default "user". */
  readonly by?: string;
  /** Shares releases and registered versions between processes. Default: they live in this registry. */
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
  /**
   * Undoes a label's last release, or its whole ramp, so that nobody stays on the version that was coming in. `to` names
   * the place to go back to instead: any version, or any release in the history.
   */
  rollback(name: string, label?: string | { readonly label?: string; readonly to?: Release }): Promise<void>;
}

/** What `registry` gives. A type of its own, so that a `Registry` written by hand needs none of these. */
export interface VersionedRegistry extends Registry {
  /** Adds a version for every process. It can never change, and nobody gets it by a label until it is released. */
  register(prompt: Prompt<never>): Promise<PromptVersion>;
  /** The versions of one prompt, or of all: those in the code, and then the registered ones, oldest first. */
  versions(name?: string): Promise<PromptVersion[]>;
  /** A label's last 50 changes. The first is the current one. */
  history(name: string, label?: string): Promise<LabelChange[]>;
}

const production = "production";
const promptRule = { expected: "a prompt, as prompt, parsePrompt or loadPrompt gives it", test: isPrompt };

const keyOf = (name: string, label: string): string => JSON.stringify([name, label]);

/**
 * Chooses a prompt's version by label, so that new wording, an A/B test or a rollback needs no deploy.
 *
 * @example
 * const prompts = registry({ prompts: [v1, v2], labels: { triage: { production: { "1": 90, "2": 10 } } } });
 * await prompts.run("triage", complete, { ticket }, { metadata: { user } });
 */
export function registry(options: RegistryOptions): VersionedRegistry {
  checkOptions("registry", options, {
    prompts: accepts.required(accepts.list({ ...promptRule, expected: "a prompt" })),
    labels: { expected: "labels by prompt", test: (value) => isRecord(value) && Object.values(value).every(isRecord) },
    by: accepts.text,
    store: storeWith("get", "set"),
    name: accepts.text,
    cacheMs: accepts.duration(),
  });
  requireName("registry", options);
  const { prompts, by = "user", store, name: app = "", cacheMs = 1_000 } = options;
  const versions = catalog({ prompts, store, name: app, cacheMs });
  const labels = labelStore({ store, name: `prompts:${app}`, cacheMs, onChange: versions.follow });

  function checkRelease(release: Release, label: string): string[] {
    checkOptions("registry", { release, label }, { release: accepts.required(releaseRule), label: accepts.text });
    return versionsOf(release);
  }

  const initial = new Map<string, Releases>();
  for (const { name, version } of prompts) {
    if (versions.versionsOf(name).size === 1) initial.set(keyOf(name, production), [version]);
  }
  for (const [name, releases] of Object.entries(options.labels ?? {})) {
    for (const [label, release] of Object.entries(releases)) {
      for (const version of checkRelease(release, label)) versions.find(name, version);
      initial.set(keyOf(name, label), [release]);
    }
  }

  /** Once the store is known to fail, a version is fetched with nobody waiting for it. */
  async function promptOf(version: Version, call: Call | undefined): Promise<Prompt | undefined> {
    const fetching = version.fetch().catch(() => undefined);
    return version.hasFailed || labels.hasFailed() ? undefined : abortable(fetching, call?.signal);
  }

  async function byLabel(name: string, label: string, call: Call | undefined): Promise<Prompt> {
    const known = versions.versionsOf(name);
    const key = keyOf(name, label);
    const stored = labels.known(key);
    const user = idOf(call?.metadata?.[by]);
    let isSkipping = stored === "unreadable";
    let found: Prompt | undefined;
    // During a deploy, a label may name a version that only other processes have. Its users get the next best.
    search: for (const release of [
      ...(typeof stored === "object" ? stored.releases : []),
      ...(initial.get(key) ?? []),
    ]) {
      for (const each of rankVersions(name, release, user)) {
        const version = known.get(each);
        found = version && (version.prompt ?? (await promptOf(version, call)));
        if (found) break search;
        isSkipping = true;
      }
    }
    if (labels.hasFailed()) notify(call?.onNote, { layer: "registry", type: "store-failed" });
    if (isSkipping) notify(call?.onNote, { layer: "registry", type: "release-skipped", name, label });
    if (found) return found;
    throw new TypeError(
      `registry: "${name}" has no "${label}" release that this process knows. Release one, or set it in "labels".`,
    );
  }

  async function byVersion(name: string, version: string, call: Call | undefined): Promise<Prompt> {
    return abortable(versions.find(name, version).fetch(), call?.signal);
  }

  async function get(selector: PromptSelector, call?: Call): Promise<Prompt> {
    call?.signal?.throwIfAborted();
    const { name, label = production, version } = typeof selector === "string" ? { name: selector } : selector;
    const reading = labels.refresh();
    if (reading) await abortable(reading, call?.signal);
    if (labels.hasFailed() && !versions.has(name, version)) {
      throw new Error(
        `registry: the store cannot be read, and this process has no "${name}" of its own to use instead.`,
      );
    }
    const found = await (version === undefined ? byLabel(name, label, call) : byVersion(name, String(version), call));
    if (versions.find(name, found.version).shadowsCode) {
      notify(call?.onNote, { layer: "registry", type: "version-conflict", name, version: found.version });
    }
    return found;
  }

  /** What is missing here may have been registered a moment ago. */
  async function requireVersions(name: string, wanted: readonly string[]): Promise<void> {
    if (!versions.has(name) || !wanted.every((version) => versions.has(name, version))) await versions.reload();
    versions.versionsOf(name);
    for (const version of wanted) versions.find(name, version);
  }

  function update(key: string, action: LabelChange["action"], change: (releases: Releases) => Releases): Promise<void> {
    return labels.update(key, (label = labelOf(initial.get(key) ?? [])) =>
      changed(label, change(label.releases), action),
    );
  }

  async function rollback(name: string, given: Parameters<Registry["rollback"]>[1] = {}): Promise<void> {
    const where = typeof given === "string" ? { label: given } : given;
    checkOptions("rollback", where, { label: accepts.text, to: releaseRule });
    const { label = production, to } = where;
    await versions.reload();
    await requireVersions(name, to === undefined ? [] : versionsOf(to));
    const isKnown = (release: Release): boolean => versionsOf(release).some((version) => versions.has(name, version));
    await update(keyOf(name, label), "rollback", (releases) => {
      const earlier = to === undefined ? rolledBack(releases) : rolledBackTo(releases, to);
      // With none of the earlier versions deployed, users would stay where they are.
      const isStuck = earlier.length === 0 || (releases.some(isKnown) && !earlier.some(isKnown));
      if (!isStuck) return earlier;
      throw new Error(
        `registry: "${label}" of "${name}" has no earlier release whose version still exists. Release the version that you want.`,
      );
    });
  }

  return {
    get,
    run: async (selector, complete, variables, call) => (await get(selector, call)).run(complete, variables, call),
    async release(name, release, label = production) {
      await requireVersions(name, checkRelease(release, label));
      await update(keyOf(name, label), "release", (releases) => released(releases, structuredClone(release)));
    },
    rollback,
    async register(prompt) {
      checkOptions("register", { prompt }, { prompt: accepts.required(promptRule) });
      return versions.register(prompt);
    },
    async versions(name) {
      await versions.reload();
      if (name !== undefined) versions.versionsOf(name);
      return versions.list().filter((each) => name === undefined || each.name === name);
    },
    async history(name, label = production) {
      await requireVersions(name, []);
      const key = keyOf(name, label);
      return structuredClone([...((await labels.read(key)) ?? labelOf(initial.get(key) ?? [])).changes]);
    },
  };
}
