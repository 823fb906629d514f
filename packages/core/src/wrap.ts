import type { AnyLayer } from "./call.js";
import { compose } from "./compose.js";

type AsyncMethod<This, Args extends unknown[], Res> = (this: This, ...args: Args) => Promise<Res>;

/**
 * Puts a layer around a function with arguments of its own. The argument list is the request.
 *
 * @example
 * const translate = wrap(retry(), async (text: string, to: string) => myOwnCall(text, to));
 */
export function wrap<Args extends unknown[], Res>(
  layer: AnyLayer,
  fn: (...args: Args) => Promise<Res>,
): (...args: Args) => Promise<Res> {
  if (typeof layer !== "function" || typeof fn !== "function") {
    throw new TypeError("wrap takes a layer and a function: wrap(retry(), async (...args) => ...).");
  }
  const complete = layer(async (args: Args) => fn(...args));
  return (...args) => complete(args);
}

/**
 * `wrap` as a standard method decorator. Each instance's method is wrapped on its own, because its answer may depend on
 * `this`: instances share a limit, but not cached answers or a circuit.
 *
 * @example
 * class Translator {
 *   \@decorate(cache(), retry())
 *   async translate(text: string) { return myOwnCall(text, this.language); }
 * }
 */
export function decorate(
  ...layers: readonly AnyLayer[]
): <This, Args extends unknown[], Res>(
  method: AsyncMethod<This, Args, Res>,
  context: ClassMethodDecoratorContext<This, AsyncMethod<This, Args, Res>>,
) => AsyncMethod<This, Args, Res> {
  const layer = compose(...layers);
  return <This, Args extends unknown[], Res>(method: AsyncMethod<This, Args, Res>, context: { kind: string }) => {
    if (context?.kind !== "method") {
      throw new TypeError(
        'decorate is a standard decorator for methods. Turn "experimentalDecorators" off, or use wrap.',
      );
    }
    const byInstance = new WeakMap<object, (...args: Args) => Promise<Res>>();
    return async function (this: This, ...args: Args): Promise<Res> {
      const owner = this ?? method; // a detached method has no instance
      let wrapped = byInstance.get(owner);
      if (!wrapped) {
        wrapped = wrap(layer, (...own: Args) => method.apply(this, own));
        byInstance.set(owner, wrapped);
      }
      return wrapped(...args);
    };
  };
}
