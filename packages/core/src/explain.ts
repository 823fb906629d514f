import type { AnyLayer, Complete, Layer } from "./call.js";
import type { Completion } from "./chat.js";
import { sha256 } from "./kit/sha256.js";
import { graveWarnings, orderWarnings, printOnce } from "./order.js";
import { lettingBy } from "./purpose.js";

export interface Explanation {
  /** Outermost first, down to the provider or to a router. */
  readonly layers: readonly string[];
  /** The adapter at the bottom, where there is exactly one and it is known. */
  readonly provider?: string;
  /** What lies beneath a router, which is then the last of `layers`. */
  readonly targets?: readonly Explanation[];
  /** Harmful orders, the targets' included, each with its reason. */
  readonly warnings: readonly string[];
}

export interface Lineage extends Omit<Explanation, "warnings" | "targets"> {
  readonly targets?: readonly Lineage[];
  /** Tells the provider at the bottom from another of the same name. It holds no address. */
  readonly host?: string;
  /** What the layers said of themselves, by name. */
  readonly repeats?: Readonly<Record<string, boolean>>;
}

interface LayerTraits {
  /** Whether it may call `next` more than once for one request, so that tools beneath it could run twice. */
  readonly repeats?: boolean;
}

type AnyFunction = (...args: never[]) => unknown;

// Registered symbols, so that duplicate copies of core read each other's marks.
const lineageKey = Symbol.for("llayer.lineage");
export const isNamedLayer = Symbol.for("llayer.layer");

/**
 * Names a layer, for `explain` and for warnings about order.
 *
 * @example
 * const shout = defineLayer("shout", (next) => async (request, call) => next(louder(request), call));
 */
export function defineLayer<L extends AnyLayer = never>(name: string, layer: L, traits?: LayerTraits): AnyLayer;
// A lambda with no annotations infers nothing above, meets `never`, and is typed here as a chat layer.
export function defineLayer<Res = Completion>(name: string, layer: Layer<Res>, traits?: LayerTraits): Layer<Res>;
export function defineLayer<L extends AnyLayer | Layer<unknown>>(name: string, layer: L, traits?: LayerTraits): L;
export function defineLayer(name: string, layer: Layer, { repeats }: LayerTraits = {}): Layer {
  if (typeof name !== "string" || name === "" || typeof layer !== "function") {
    throw new TypeError(
      "defineLayer takes a name and a function: defineLayer(name, (next) => (request, call) => ...).",
    );
  }
  const namedLayer: Layer = (next) => {
    if (typeof next !== "function") {
      throw new TypeError(`${name} wraps a function, such as openai(), but it was given ${typeof next}.`);
    }
    const wrapped = layer(next);
    if (typeof wrapped !== "function") {
      throw new TypeError(`The layer "${name}" gave no function. Was it listed uncalled, as retry for retry()?`);
    }
    const inner = lineageOf(wrapped) ?? lineageOf(next);
    const said = repeats !== undefined && { repeats: { ...inner?.repeats, [name]: inner?.repeats?.[name] || repeats } };
    return withLineage(
      lettingBy(name, wrapped, next),
      { ...inner, ...said, layers: [name, ...(inner?.layers ?? [])] },
      wrapped === next,
    );
  };
  return Object.assign(namedLayer, { [isNamedLayer]: true });
}

/** Names the provider of a function at the bottom of a stack. `baseUrl` keeps two hosts' shared circuits apart. */
export function defineProvider<Req, Res>(
  name: string,
  complete: Complete<Req, Res>,
  baseUrl?: string,
): Complete<Req, Res> {
  const host = baseUrl && sha256(baseUrl.replace(/\/+$/, "")).slice(0, 16);
  return withLineage(complete, { layers: [], provider: name, ...(host && { host }) });
}

/** Names a function that chooses among `targets`, so that `explain` sees through it. */
export function defineRouter<Req, Res>(
  name: string,
  targets: readonly AnyFunction[],
  complete: Complete<Req, Res>,
): Complete<Req, Res> {
  return withLineage(complete, {
    layers: [name],
    targets: targets.map((target) => lineageOf(target) ?? { layers: [] }),
  });
}

/** Tells what lies beneath a function, and what is wrong with its order. */
export function explain(complete: AnyFunction): Explanation {
  return withWarnings(lineageOf(complete) ?? { layers: [] });
}

function withWarnings(lineage: Lineage): Explanation {
  const { targets, repeats: _repeats, host: _host, ...rest } = lineage;
  return { ...rest, ...(targets && { targets: targets.map(withWarnings) }), warnings: orderWarnings(lineage) };
}

export function lineageOf(complete: AnyFunction): Lineage | undefined {
  return (complete as { [lineageKey]?: Lineage })[lineageKey]; // set only by withLineage
}

function withLineage<Req, Res>(complete: Complete<Req, Res>, lineage: Lineage, shared = false): Complete<Req, Res> {
  printOnce(graveWarnings(lineage));
  // A function that others hold is never marked: it gets a stand-in.
  const own: Complete<Req, Res> =
    shared || lineageKey in complete ? (request, call) => complete(request, call) : complete;
  return Object.defineProperty(own, lineageKey, { value: lineage });
}
