import {
  type AnyLayer,
  type Call,
  type ChatRequest,
  type Complete,
  defineLayer,
  type FlagStore,
  LlmError,
} from "@llayer/core";
import { abortable, accepts, checkOptions, notify, type Rule, requireName, storeWith } from "@llayer/core/kit";
import { memoryFlagStore } from "./flags.js";
import { viewFlags } from "./flags-view.js";
import { type KillSwitchState, stateInEnv } from "./kill-switch-env.js";

export interface KillSwitchOptions<Req = ChatRequest> {
  /** A variable, read at each call: "1" or "true" stops all calls, and "chat,search" those features. Default: none. */
  readonly env?: string;
  /** Asked at each call, and stops it by giving true. If it throws, the call fails with that error. Default: none. */
  readonly when?: (request: Req, call: Call | undefined) => boolean | Promise<boolean>;
  /** Covers only calls whose `metadata.feature` is this, or one of these. Default: all calls. */
  readonly feature?: string | readonly string[];
  /** Where `engage` and `release` write. Needs `name`. Default: this layer's own memory. */
  readonly store?: FlagStore;
  /** All who use the same store and name share the switch. */
  readonly name?: string;
  /** Milliseconds for which the store's answer is used before it is asked again. Default: 1,000. */
  readonly cacheMs?: number;
  /** What to do when the store fails before it has ever answered. Later, its last answer holds. Default: "allow". */
  readonly whenStoreFails?: "allow" | "refuse";
}

/** A layer with controls for an admin page. Each rejects if the store fails. */
export interface KillSwitch extends AnyLayer {
  /** Stops one feature or, given none, all calls. Calls under way go on. */
  engage(feature?: string): Promise<void>;
  /** Undoes the `engage` that had the same argument, and no other. It cannot overrule `env` or `when`. */
  release(feature?: string): Promise<void>;
  /** What the store, asked now, and the variable have switched off. `when` needs a call, and is not asked. */
  state(): Promise<KillSwitchState>;
}

type Source = "env" | "when" | "flag" | "store-failed";

// A key for each feature, so that two admins never overwrite each other. The keys carry the format's version.
const allKey = "kill:1:all";
const featurePrefix = "kill:1:feature:";
const featureName: Rule = {
  expected: "a string of 1 to 200 characters",
  test: (value) => typeof value === "string" && value !== "" && value.length <= 200,
};
const remedies: Record<Source, string> = {
  env: "Clear its environment variable to allow it.",
  when: 'Its "when" function gave true.',
  flag: "Release the switch to allow it.",
  "store-failed": 'Its store cannot be read, and "whenStoreFails" is "refuse".',
};

/**
 * Refuses calls with a `disabled` error while it is engaged, with no restart.
 *
 * @example
 * const gate = killSwitch({ env: "LLM_DISABLED" });
 * const complete = gate(openai());
 * await gate.engage("summaries");
 */
export function killSwitch<Req = ChatRequest>(options: KillSwitchOptions<Req> = {}): KillSwitch {
  checkOptions("killSwitch", options, {
    env: accepts.text,
    when: accepts.function,
    feature: accepts.either(featureName, accepts.list(featureName, 1)),
    store: storeWith("get", "set", "delete"),
    name: accepts.text,
    cacheMs: accepts.duration(),
    whenStoreFails: accepts.oneOf("allow", "refuse"),
  });
  requireName("killSwitch", options);
  const { env, when, store = memoryFlagStore(), name = "default", cacheMs = 1_000, whenStoreFails } = options;
  const covered = options.feature === undefined ? undefined : new Set<string | undefined>([options.feature].flat());
  const flags = viewFlags(store, name, cacheMs);

  function refuse(source: Source, call: Call | undefined, cause?: unknown): never {
    const feature = call?.metadata?.feature;
    notify(call?.onNote, { layer: "killSwitch", type: "disabled", source, ...(feature !== undefined && { feature }) });
    throw new LlmError("disabled", `A kill switch stopped this call. ${remedies[source]}`, { code: source, cause });
  }

  function checkFlags(feature: string | undefined, call: Call | undefined): void {
    const failure = flags.failure();
    if (failure) notify(call?.onNote, { layer: "killSwitch", type: "store-failed" });
    if (flags.keys.has(allKey) || (feature !== undefined && flags.keys.has(featurePrefix + feature))) {
      refuse("flag", call);
    }
    if (!flags.isKnown() && whenStoreFails === "refuse") refuse("store-failed", call, failure?.error);
  }

  async function write(feature: string | undefined, isEngaged: boolean): Promise<void> {
    checkOptions("killSwitch", { feature }, { feature: featureName });
    if (isEngaged && feature !== undefined && covered && !covered.has(feature)) {
      throw new TypeError(`killSwitch: it covers only ${[...covered].join(", ")}, so it cannot stop "${feature}".`);
    }
    await flags.write(feature === undefined ? allKey : featurePrefix + feature, isEngaged);
  }

  async function state(): Promise<KillSwitchState> {
    await flags.refresh();
    const failure = flags.failure();
    if (failure) throw failure.error;
    const inEnv = stateInEnv(env);
    const flagged = [...flags.keys].flatMap((key) =>
      key.startsWith(featurePrefix) ? [key.slice(featurePrefix.length)] : [],
    );
    const features = [...new Set([...inEnv.features, ...flagged])].filter((feature) => covered?.has(feature) ?? true);
    return { all: inEnv.all || flags.keys.has(allKey), features: features.sort() };
  }

  const layer = defineLayer<AnyLayer>(
    "killSwitch",
    <In, Out>(next: Complete<In, Out>): Complete<In, Out> =>
      async (request, call) => {
        call?.signal?.throwIfAborted();
        const feature = call?.metadata?.feature;
        if (covered && !covered.has(feature)) return next(request, call);
        const inEnv = stateInEnv(env);
        if (inEnv.all || (feature !== undefined && inEnv.features.includes(feature))) refuse("env", call);
        const reading = flags.isStale() ? flags.refresh() : undefined;
        // A failing store is tried in the background, so that calls do not each wait out its deadline.
        if (reading && !flags.failure()) await abortable(reading, call?.signal);
        checkFlags(feature, call);
        // `Req` is the user's word for what the layer will wrap.
        if (when && (await abortable(when(request as unknown as Req, call), call?.signal))) refuse("when", call);
        return next(request, call);
      },
  );
  return Object.assign(layer, {
    engage: (feature?: string) => write(feature, true),
    release: (feature?: string) => write(feature, false),
    state,
  });
}
