import { type ChatRequest, type Complete, type Completion, explain, LlmError } from "@llayer/core";
import { accepts, checkOptions, extend, isRecord, liesBeneath } from "@llayer/core/kit";

/** Somewhere to send a call: a function, alone or with what a router should know about it. */
export type Target<Req = ChatRequest, Res = Completion> = Complete<Req, Res> | DescribedTarget<Req, Res>;

interface DescribedTarget<Req, Res> {
  readonly complete: Complete<Req, Res>;
  /** Replaces the request's model. Default: the request's own. */
  readonly model?: string;
  /** What notes and errors call it. Default: its model, its provider, or "target 1" and so on. */
  readonly name?: string;
  /** For `balance`: its share of calls, relative to the others. At 0 it is a standby. Default: 1. */
  readonly weight?: number;
  /** For `balance` by price: what it costs, in any unit that all the targets share. Default: none. */
  readonly price?: number;
}

export interface ReadTarget<Req, Res> {
  /** Unique in its list. */
  readonly name: string;
  readonly model: string | undefined;
  readonly weight: number;
  readonly price: number | undefined;
  /** Sets the model, and keeps the lineage that `explain` reads. */
  readonly complete: Complete<Req, Res>;
  /** A canned answer may come from it. */
  readonly mayBeCanned: boolean;
  /** The function as it was given, by which two routers know that they share a target. */
  readonly source: Complete<Req, Res>;
}

/** Checks a router's targets and gives them one shape. */
export function readTargets<Req, Res>(owner: string, targets: readonly Target<Req, Res>[]): ReadTarget<Req, Res>[] {
  if (!Array.isArray(targets) || targets.length === 0) {
    throw new TypeError(`${owner}: "targets" must be a list of at least one function or { complete, model }.`);
  }
  const described = Array.from(targets, (target: Target<Req, Res>, index) =>
    describeTarget(`${owner}'s target ${index + 1}`, target),
  );
  const names = new Set<string>();
  for (const { name } of described) {
    if (name === undefined) continue;
    if (names.has(name)) throw new TypeError(`${owner}: two targets have the "name" "${name}". Give each its own.`);
    names.add(name);
  }
  return described.map(({ complete, model, name, weight = 1, price }, index) => ({
    name: name ?? claimName(model ?? explain(complete).provider ?? `target ${index + 1}`, names),
    model,
    weight,
    price,
    complete: model === undefined ? complete : withModel(complete, model),
    source: complete,
    mayBeCanned: liesBeneath(complete, ["canned"]),
  }));
}

/** Checks one target, and gives its long form. */
export function describeTarget<Req, Res>(owner: string, target: Target<Req, Res>): DescribedTarget<Req, Res> {
  if (typeof target === "function") return { complete: target };
  if (!isRecord(target)) {
    throw new TypeError(`${owner} must be a function or { complete, model }, but got ${typeof target}.`);
  }
  checkOptions<DescribedTarget<Req, Res>>(owner, target, {
    complete: accepts.required(accepts.function),
    model: accepts.text,
    name: accepts.text,
    weight: accepts.number(0),
    price: accepts.number(0),
  });
  return target;
}

function claimName(wanted: string, taken: Set<string>): string {
  let name = wanted;
  for (let copy = 2; taken.has(name); copy++) name = `${wanted} #${copy}`;
  taken.add(name);
  return name;
}

function withModel<Req, Res>(complete: Complete<Req, Res>, model: string): Complete<Req, Res> {
  const modelled: Complete<Req, Res> = (request, call) => {
    if (isRecord(request)) return complete(extend(request, { model }), call);
    const message = `A target sets the model "${model}", but the request is not an object. Use "name" to label it.`;
    return Promise.reject(new LlmError("bad-request", message));
  };
  // Core keeps a function's lineage under a symbol.
  for (const mark of Object.getOwnPropertySymbols(complete)) {
    Object.defineProperty(modelled, mark, { value: Reflect.get(complete, mark) });
  }
  return modelled;
}
