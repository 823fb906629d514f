import type { Call, Complete } from "@llayer/core";
import type { BudgetLimit } from "@llayer/cost";
import type { OutputGuard } from "@llayer/guardrails";
import { openai } from "@llayer/providers-openai";
import type { Limit } from "@llayer/rate-limit";
import type { StackConfig } from "@llayer/stack";
import { structured } from "@llayer/structured";
import type { SimulatedStack, World } from "@llayer/testing";
import { toolLoop } from "@llayer/workflows";

type Promises = Omit<SimulatedStack, "complete">;
type Options<Key extends keyof StackConfig> = Exclude<StackConfig[Key], boolean | undefined> | false;

/** One seed's options for every layer, whether `stack` builds them or they are composed by hand. */
export type Settings = ReturnType<typeof settingsOf>;

/** `whole` is the finished stack, for a summariser that calls it, where one could. */
export function settingsOf(world: World, whole: Complete | undefined) {
  const { pick } = world;
  const isOverTheWire = !whole || pick("real adapter", [false, false, false, false, true]);
  const providers = ["first", "second", "third"].slice(0, pick("providers", [1, 2, 2, 3])).map((name) =>
    isOverTheWire
      ? openai({
          api: "chat",
          apiKey: "made-up",
          baseUrl: `http://${name}.test/v1`,
          fetch: world.fetch(name),
        })
      : world.provider(name),
  );
  const layers = { ...dataLayers(world, whole, providers[0] as Complete), ...attemptLayers(world) }; // there is one at least
  const limits = limitLayers(world);
  const promises: Promises = {
    ...limits.promises,
    hidesPersonalData: layers.pii !== false,
    bansPhrase: layers.guardrails !== false && layers.guardrails.bannedTerms !== undefined,
    staleMs: layers.cache ? layers.cache.staleMs : 0,
    keepsTurns: layers.conversation ? layers.conversation.maxTurns : undefined,
    keepsUsersApart: layers.conversation ? layers.conversation.perUser : false,
  };
  const isShared = world.processes > 1 || pick("stores", [false, true]);
  return { providers, isShared, ...layers, ...limits.layers, promises };
}

function dataLayers(world: World, whole: Complete | undefined, bare: Complete) {
  const { pick } = world;
  const piiChoices = [{}, { output: true }, { mode: "mask" }, { mode: "block" }] as const;
  const hashing = { mode: "hash", hashKey: "a made-up secret of some length" } as const;
  const hasHistory = pick("conversation", [false, true, true]);
  const summarizer = hasHistory && whole && pick("summarize", [false, false, "own stack", "bare provider"]);
  // A bare provider is outside every budget and limit, so it serves only where there is none.
  const isBare = summarizer === "bare provider" && !pick("limits", [false, true]);
  const conversation: Options<"conversation"> = hasHistory && {
    maxTurns: pick("conversation.maxTurns", [100, 1, 2]),
    perUser: pick("conversation.perUser", [false, true]),
    keepToolResults: pick("conversation.keepToolResults", [false, true]),
    ...(summarizer && { summarize: world.summarizer(isBare ? bare : (whole ?? bare)) }),
    ...(pick("conversation.by", [false, "a function"]) && { by: (_: unknown, call?: Call) => call?.metadata?.thread }),
  };
  const pii: Options<"pii"> = pick("pii", [false, false, false, {}, {}, {}, ...piiChoices, hashing]);
  const cache: Options<"cache"> = pick("cache", [false, false, {}, { ttlMs: 1_000, staleMs: 600_000 }]);
  const mode = pick("structured", [false, false, false, false, "auto", "auto", "tool", "prompt"]);
  // A client never sees the loop's tool results, so its history lacks their cues. Only its own process remembers them.
  const needsMemory = !whole && !hasHistory;
  const hasLoop = pick("toolLoop", [false, true]) && !(needsMemory && world.processes > 1);
  return {
    // A loop would take the answer tool for its caller's.
    structured: mode && structured(world.schema, { mode: mode === "tool" && hasLoop ? "native" : mode }),
    toolLoop: hasLoop && toolLoop({ tools: world.tools }),
    conversation,
    guardrails: pick("guardrails", [false, true]) && guardsOf(world, hasHistory),
    pii: pii && needsMemory ? { ...pii, rememberBy: "user" } : pii,
    cache,
    semanticCache: pick("semanticCache", [false, false, false, true]) && { embed: world.embed },
    logging: pick("logging", [false, false, "with text"]) && { logger: world.logger, text: true },
    hasObservers: pick("metrics, audit and killSwitch", [false, false, false, true]),
  };
}

function guardsOf({ pick, forbiddenPhrase }: World, hasHistory: boolean): Exclude<Options<"guardrails">, false> {
  const action = pick("bannedTerms", [false, "block", "mask"]);
  const html = pick("safeHtml", [false, "remove", "escape"]);
  const wholeReply: OutputGuard = async () => undefined;
  return {
    ...(action && { bannedTerms: { terms: [forbiddenPhrase], action } }),
    ...(html && { safeHtml: { action: html } }),
    // Room for any one turn. Callers who send their own history would pass it, and rightly be refused.
    ...(hasHistory && pick("size limit", [{}, { maxLength: 1_500 }, { maxMessages: 12 }])),
    notEmpty: pick("notEmpty", [false, false, true]),
    noSecrets: pick("noSecrets", [false, true]),
    output: pick("a guard on the whole reply", [false, false, true]) ? [wholeReply] : [],
  };
}

function attemptLayers({ pick }: World) {
  return {
    hedge: pick("hedge", [false, false, { afterMs: 200 }]),
    router: pick("router", ["fallback", "fallback", "balance", "cascade"]),
    canned: pick("canned", [false, "We are down."]),
    retry: pick("retry", [false, {}, { attempts: 2, baseMs: 50 }]),
    circuitBreaker: pick("circuitBreaker", [false, {}, { failures: 2, cooldownMs: 1_000 }]),
    timeout: pick("timeout", [false, { firstTokenMs: 8_000, idleMs: 2_000 }, { totalMs: 12_000 }]),
    fitContext: pick("fitContext", [
      false,
      false,
      false,
      { contextWindow: 30_000 },
      { contextWindow: 8_000, answerTokens: 3_000, trimAt: 0.1 },
    ]),
  };
}

function limitLayers({ pick, model, price }: World) {
  const isOn = pick("limits", [false, true]);
  const budgets = [{ usd: 10_000 }, { usd: 0.4 }, { usd: 0.2, by: "user" }, { usd: 0.02, only: "ada" }] as const;
  const money = isOn && pick("budget", [false, ...budgets]);
  const callers =
    isOn && pick("rateLimit", [false, false, { requests: 2, by: "user" }, { tokens: 5_000, by: "tenant" }]);
  const attempts = isOn && pick("first provider's rateLimit", [false, false, { requests: 1 }, { tokens: 8_000 }]);
  const slots = isOn && pick("first provider's concurrency", [false, false, { max: 1, maxQueue: 0 }, { max: 2 }]);
  const limitOn = (limit: object): Options<"rateLimit"> => ({
    limits: [{ ...limit, per: "hour" } as Limit], // each choice above has `requests` or `tokens`
    whenStoreFails: "refuse",
  });
  const budgetLimits = (_: unknown, call?: Call): BudgetLimit[] =>
    money && (!("only" in money) || call?.metadata?.user === money.only)
      ? [{ usd: money.usd, per: "day", by: "by" in money ? money.by : undefined }]
      : [];
  const budget: Options<"budget"> = money && {
    limits: budgetLimits,
    prices: { [model]: price },
    maxWaitMs: pick("budget.maxWaitMs", [undefined, 20_000]),
    chargeUnseen: pick("budget.chargeUnseen", [undefined, true]),
  };
  const promises: Promises = {
    budgets: money ? [money] : [],
    limits: [...(callers ? [callers] : []), ...(attempts ? [{ ...attempts, provider: "first" }] : [])],
    // A full queue may show as a canned answer, or as a second provider's failure.
    mayRefuse: () => slots && "maxQueue" in slots,
  };
  const layers = {
    budget,
    cost: { prices: { [model]: price } },
    rateLimit: callers && limitOn(callers),
    concurrency: pick("concurrency", [false, false, { max: 1 }, { max: 2, by: "tenant" }]),
    providerRateLimit: attempts && limitOn(attempts),
    providerConcurrency: slots,
    // Without an output limit, a limit on tokens can only guess.
    defaults: attempts && "tokens" in attempts && { maxTokens: 6_000 },
  };
  return { layers, promises };
}
