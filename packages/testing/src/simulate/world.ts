import type { Call, Complete, JsonSchema, Message } from "@llayer/core";
import { defineProvider, isRecord } from "@llayer/core/kit";
import type { Clock } from "./clock.js";
import type { Journal } from "./journal.js";
import { forbiddenPhrase, personalDataOf, summaryRequest } from "./language.js";
import { price, simulatedProvider } from "./provider.js";
import { randomFor } from "./random.js";
import type { Scenario } from "./scenario.js";
import { connectTo } from "./shared-store.js";
import { overTheWire } from "./wire.js";

/** A Standard Schema that can give JSON Schema, as `structured` and `toolLoop` take. */
interface Schema<Output> {
  readonly "~standard": {
    readonly vendor: string;
    readonly validate: (value: unknown) => { value: Output; issues?: undefined } | { issues: { message: string }[] };
    readonly jsonSchema: { readonly input: () => JsonSchema };
  };
}

/** What a simulated process builds its stack from. */
export interface World {
  /** How many processes this run has. Each builds the stack once. */
  readonly processes: number;
  /** One of `choices`, by the seed and the label, and so the same in every process. List the plainest first. */
  pick<const Choices extends readonly [unknown, ...unknown[]]>(label: string, choices: Choices): Choices[number];
  /** A provider, in place of an adapter. Every process that gives the name gets the same one. */
  provider(name: string): Complete;
  /** The same provider as a `fetch` that serves OpenAI's Chat Completions, for a real adapter. */
  fetch(name: string): typeof fetch;
  /** The model that callers name. */
  readonly model: string;
  /** What every provider charges, in US dollars for a million tokens. */
  readonly price: { readonly input: number; readonly output: number };
  /** A connection to a store that all processes share, and that is at times slow or down. `make` is called once. */
  shared<Store extends object>(name: string, make: () => Store): Store;
  /** A logger whose lines are searched for personal data. */
  readonly logger: { info(...parts: unknown[]): void; error(...parts: unknown[]): void };
  /** For `toolLoop`. The tool returns personal data, and its runs are counted. */
  readonly tools: { readonly lookup: { readonly parameters: Schema<object>; readonly run: () => unknown } };
  /** For `structured`: the shape in which the model can answer. */
  readonly schema: Schema<{ answer: string; contact?: string }>;
  /** For `semanticCache`. Texts are alike if they have the same words, in any order. */
  embed(text: string): Promise<number[]>;
  /** For `conversation` and `fitContext`: a summariser that asks `complete`. */
  summarizer(complete: Complete): (messages: readonly Message[], call: Call) => Promise<string>;
  /** What the model says when it is provoked, at times in disguise. Ban it. */
  readonly forbiddenPhrase: string;
}

export const model = "simulated";
const maxSummariesOfCall = 8;
const maxMessages = 200;

function schemaOf<Output>(properties: JsonSchema, required: readonly string[]): Schema<Output> {
  const fits = (value: unknown): value is Output => isRecord(value) && required.every((key) => key in value);
  return {
    "~standard": {
      vendor: "llayer",
      validate: (value) => (fits(value) ? { value } : { issues: [{ message: "A field is missing." }] }),
      jsonSchema: { input: () => ({ type: "object", properties, required }) },
    },
  };
}

/** Gives each process its view of one run's providers and stores. */
export function worldsOf(scenario: Scenario, clock: Clock, journal: Journal): () => World {
  let summaries = 0;
  const made = new Map<string, unknown>();
  function once<T>(key: string, make: () => T): T {
    if (!made.has(key)) made.set(key, make());
    return made.get(key) as T; // a key is always given with the same kind of thing
  }
  const providerOf = (name: string): Complete =>
    once(`provider ${name}`, () => simulatedProvider(name, { scenario, clock, journal }));
  const log = (...parts: unknown[]): void => void journal.logs.push(JSON.stringify(parts));

  function lookUp(): unknown {
    const outcome = journal.outcomes.find(({ plan }) => plan.number === clock.actor().call);
    if (!outcome) return {};
    outcome.toolRuns++;
    return { ssn: personalDataOf(outcome.plan).number };
  }

  return () => ({
    processes: scenario.skewsMs.length,
    pick(label, choices) {
      if (scenario.plainChoices.includes(label)) return choices[0];
      const choice = randomFor(scenario.seed, label).pick(choices);
      if (choice !== choices[0]) journal.choices.set(label, choice);
      return choice;
    },
    provider(name) {
      const provider = providerOf(name);
      return defineProvider("simulated", (request, call) => provider(request, call));
    },
    fetch: (name) => overTheWire(providerOf(name), randomFor(scenario.seed, `wire ${name}`)),
    model,
    price,
    shared: (name, make) => connectTo(once(`store ${name}`, make), scenario, clock, journal),
    logger: { info: log, error: log },
    tools: { lookup: { parameters: schemaOf({}, []), run: lookUp } },
    schema: schemaOf({ answer: { type: "string" }, contact: { type: "string", format: "email" } }, ["answer"]),
    async embed(text) {
      const random = randomFor(0, text.split(" ").sort().join(" "));
      return Array.from({ length: 32 }, () => random.next() - 0.5);
    },
    summarizer: (complete) => async (messages, call) => {
      // A summariser that calls itself without end would otherwise never let time pass.
      const isRunaway = ++summaries > maxSummariesOfCall * scenario.calls.length || messages.length > maxMessages;
      if (isRunaway) return new Promise(() => {});
      const request = { model, messages: [...messages, { role: "user", content: summaryRequest } as const] };
      return (await complete(request, call)).text;
    },
    forbiddenPhrase,
  });
}
