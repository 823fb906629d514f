import type { AnyLayer, Complete, Layer } from "./call.js";
import type { ChatRequest, Completion } from "./chat.js";
import { defineLayer, explain, isNamedLayer } from "./explain.js";
import { printOnce } from "./order.js";

type KeepsResult = <Res extends Completion>(next: Complete<ChatRequest, Res>) => Complete<ChatRequest, Res>;

/** A chat layer that hands on what it gets takes the type of a layer beneath that gives more than a completion. */
type Around<Outer, Beneath> = Beneath extends KeepsResult | AnyLayer ? Outer : Layer extends Beneath ? Outer : Beneath;

/** The first chat-only layer decides the result; `AnyLayer`s outside it keep that type. */
type Composed<Layers extends readonly unknown[]> = Layers extends readonly [infer First, ...infer Rest]
  ? First extends AnyLayer
    ? Composed<Rest>
    : First extends KeepsResult
      ? Around<First, Composed<Rest>>
      : First
  : Layers[number] extends AnyLayer
    ? AnyLayer
    : Layer;

/**
 * Stacks layers, outermost first, into one layer. A harmful order is reported once, on the console.
 *
 * @example
 * const complete = compose(cache(), retry())(openai());
 */
export function compose<Layers extends readonly Layer[]>(...layers: Layers): Composed<Layers> {
  const innermostFirst = layers.map(named).reverse();
  const composed: Layer = (next) => {
    const complete = innermostFirst.reduce((beneath: Complete, layer) => layer(beneath), next);
    printOnce(explain(complete).warnings);
    return complete;
  };
  // At run time every layer is the same kind of function; only its types differ.
  return Object.assign(composed, { [isNamedLayer]: true }) as unknown as Composed<Layers>;
}

function named(layer: Layer, index: number): Layer {
  if (typeof layer !== "function") {
    throw new TypeError(`compose: argument ${index + 1} must be a layer, such as retry(), but it is ${typeof layer}.`);
  }
  return isNamedLayer in layer ? layer : defineLayer(layer.name || "anonymous", layer);
}
