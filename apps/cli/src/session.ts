import type { Complete } from "@llayer/core";
import type { Prices } from "@llayer/cost";
import { provider, type StackConfig, type StackTarget, stack } from "@llayer/stack";
import type { Simulator, SimulatorOptions } from "@llayer/testing";
import { nonNegativeNumber, positiveNumber, UsageError, wholeNumber } from "./command.js";
import { asUsageError, isSimulated, modelNames } from "./models.js";
import { explainingCap, runCap } from "./run-cap.js";
import { printable } from "./terminal.js";

export { isSimulated, modelNames };

/** Spread these into the options of `readArguments`, and give its values to `openSession`. */
export const sessionFlags = {
  model: { type: "string", multiple: true },
  "max-usd": { type: "string" },
  "max-tokens": { type: "string" },
  "input-price": { type: "string" },
  "output-price": { type: "string" },
  json: { type: "boolean" },
} as const;

export const sessionHelp = `  --model NAME        provider/model, with the key in its usual variable; or simulator, or simulator/NAME.
                      Default: LLAYER_MODEL, or else the simulator, which uses no key.
  --max-usd N         No call is made whose worst case would take the total past this. Default: no cap.
  --max-tokens N      The longest reply, where the prompt sets none. Default: the provider's.
  --input-price N     Dollars a million input tokens. Default: from the price catalogue.
  --output-price N    Dollars a million output tokens. Give both prices or neither.
  --json              Print only JSON on stdout.`;

export interface SessionValues {
  readonly model?: string | readonly string[] | undefined;
  readonly "max-usd"?: string | undefined;
  readonly "max-tokens"?: string | undefined;
  readonly "input-price"?: string | undefined;
  readonly "output-price"?: string | undefined;
}

export interface SessionOptions {
  /** Whether --model may be repeated. Default: false. */
  readonly several?: boolean;
  /** Default: on. */
  readonly retry?: StackConfig["retry"];
  /** Default: on. */
  readonly circuitBreaker?: StackConfig["circuitBreaker"];
  /** Default: the stack's. */
  readonly timeout?: StackConfig["timeout"];
  /** Carries every request, as a cassette does. */
  readonly fetch?: typeof fetch | undefined;
  /** Replaces the real providers' keys, as for replaying a cassette. */
  readonly apiKey?: string | undefined;
  /** Dollars over all models, where --max-usd is not given. */
  readonly maxUsd?: number | undefined;
  /** By model id; a simulator's id is its whole name. The price flags override these. */
  readonly prices?: Prices | undefined;
  /** Whether a call waits for money that others in flight have reserved. Default: true. */
  readonly waitsForCap?: boolean;
  /** Whether a --max-tokens that the cap cannot cover is lowered, and not refused. Default: false. */
  readonly lowerMaxTokens?: boolean;
  /** Whether to leave out the notice that a model is simulated. Default: false. */
  readonly isQuiet?: boolean;
  /** Latency, token rate, reply and faults, for every simulated model or by its whole name. */
  readonly simulator?: SimulatorOptions | ((name: string) => SimulatorOptions) | undefined;
}

export interface OpenModel {
  /** As the user wrote it. */
  readonly name: string;
  readonly isSimulated: boolean;
  /** Calls this model, whichever the request names. */
  readonly complete: Complete;
}

/** As an `OpenModel`, it is the first of its `models`. */
export interface Session extends OpenModel {
  readonly models: readonly OpenModel[];
  /** Dollars over every attempt so far, failed ones too. */
  spentUsd(): number;
  close(): Promise<void>;
}

const madeUpPrice = { input: 1, output: 5 };

/** Opens the models that the flags name, under one dollar cap. Close it in a `finally`. */
export async function openSession(values: SessionValues, options: SessionOptions = {}): Promise<Session> {
  const names = modelNames(values);
  if (names.length > 1 && !options.several) throw new UsageError("This command takes one --model.");
  const repeated = names.find((name, index) => names.indexOf(name) !== index);
  if (repeated !== undefined) throw new UsageError(`--model ${repeated} is given twice.`);
  const price = priceFrom(values);
  const { "max-usd": cap, "max-tokens": longest } = values;
  const usd = cap === undefined ? options.maxUsd : positiveNumber("max-usd", cap);
  const defaults = longest === undefined ? undefined : { maxTokens: wholeNumber("max-tokens", longest) };

  const servers: Simulator[] = [];
  const close = async (): Promise<void> => void (await Promise.all(servers.map((server) => server.close())));
  try {
    const targets: Record<string, StackTarget> = {};
    const prices = { ...options.prices };
    for (const name of names) {
      const target = isSimulated(name) ? await simulatedTarget(name, options, servers) : realTarget(name, options);
      targets[name] = target;
      const own = price ?? prices[target.model] ?? (isSimulated(name) ? madeUpPrice : undefined);
      if (own) prices[target.model] = own;
    }
    const { retry, circuitBreaker, timeout, lowerMaxTokens } = options;
    const budget = usd === undefined ? false : { ...runCap(usd, options.waitsForCap), lowerMaxTokens };
    const all = stack({ models: targets, defaults, retry, circuitBreaker, timeout, cost: { prices }, budget });
    const complete = explainingCap(all);
    const open = (name: string): OpenModel => ({
      name,
      isSimulated: isSimulated(name),
      complete: (request, call) => complete({ ...request, model: name }, call),
    });
    if (servers.length > 0 && !options.isQuiet) saySimulated(names.filter(isSimulated));
    return { ...open(names[0]), models: names.map(open), spentUsd: () => all.cost?.totals().usd ?? 0, close };
  } catch (error) {
    await close();
    throw error;
  }
}

type NamedTarget = Exclude<StackTarget, string> & { readonly model: string };

async function simulatedTarget(name: string, options: SessionOptions, servers: Simulator[]): Promise<NamedTarget> {
  const [{ simulator }, { compatible }] = await Promise.all([
    import("@llayer/testing"),
    import("@llayer/providers-openai"),
  ]);
  const server = await simulator(typeof options.simulator === "function" ? options.simulator(name) : options.simulator);
  servers.push(server);
  return { model: name, complete: compatible({ name: "simulator", baseUrl: server.baseUrl, fetch: options.fetch }) };
}

function realTarget(name: string, { fetch, apiKey }: SessionOptions): NamedTarget {
  const { model } = asUsageError(name, () => provider(name));
  const providerName = name.slice(0, name.indexOf("/"));
  // `provider` has checked the name.
  return { provider: providerName, model, ...(fetch && { fetch }), ...(apiKey && { apiKey }) } as NamedTarget;
}

function priceFrom({ "input-price": input, "output-price": output }: SessionValues): Prices[string] | undefined {
  if (input === undefined && output === undefined) return undefined;
  return { input: nonNegativeNumber("input-price", input), output: nonNegativeNumber("output-price", output) };
}

function saySimulated(names: readonly string[]): void {
  const what = `The model is simulated (${names.join(", ")}): its replies and prices are made up, and no key is used.`;
  console.error(printable(`${what} For a real one, give --model provider/model.`));
}
