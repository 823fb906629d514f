import { type Call, type Complete, type Completion, completion, LlmError } from "@llayer/core";
import { abortable, accepts, checkOptions, collectEvictors, notify, type Totals } from "@llayer/core/kit";
import { flawOf } from "../flaws.js";
import { type Spend, withSpend } from "../spend.js";
import { streamStep } from "../tool-loop/stream-step.js";

/** The chain's call without its stream, and the means to call a model as part of the chain. */
export interface ChainContext extends Call {
  /** Calls a model function or another chain with the chain's call, streams it, and counts what it spends. */
  readonly ask: <Req, Res extends Totals>(complete: Complete<Req, Res>, request: Req) => Promise<Res>;
}

export interface ChainResult<Value> extends Pick<Completion, "usage" | "cost"> {
  /** What the last step gave. */
  readonly value: Value;
  /** A step was given a reply that was canned, cut short or empty, so the value may rest on no real answer. */
  readonly degraded?: boolean;
}

/** A function from the first step's input to the last one's output. Adding to it makes a new chain. */
export interface Chain<Input, Value> extends Complete<Input, ChainResult<Value>> {
  /** Adds a step, which is given the value of the one before. */
  step<Next>(name: string, run: (value: Value, context: ChainContext) => Next): Chain<Input, Awaited<Next>>;
  /** Ends the chain with an `invalid-output` error unless `test` gives true. A type guard narrows the value. */
  check<Narrow extends Value>(name: string, test: (value: Value) => value is Narrow): Chain<Input, Narrow>;
  check(name: string, test: (value: Value, context: ChainContext) => boolean | Promise<boolean>): Chain<Input, Value>;
}

interface Link {
  readonly kind: "step" | "check";
  readonly name: string;
  readonly run: (value: unknown, context: ChainContext) => unknown;
}

/**
 * Typed steps with checks between them.
 *
 * @example
 * const write = chain<string>()
 *   .step("outline", (topic, { ask }) => ask(complete, { messages: [{ role: "user", content: topic }] }))
 *   .check("is whole", (outline) => outline.finishReason === "stop")
 *   .step("lines", (outline) => outline.text.split("\n"));
 * const { value, cost } = await write("Tides");
 */
export function chain<Input>(): Chain<Input, Input>;
export function chain(...unexpected: unknown[]): unknown {
  if (unexpected.length > 0) throw new TypeError("chain takes no arguments. Write chain().step(name, run).");
  return chainOf([]);
}

function chainOf(links: readonly Link[]): Complete<unknown, ChainResult<unknown>> {
  const adder = (kind: Link["kind"]) => (name: string, run: Link["run"]) => {
    const rules = { name: accepts.required(accepts.text), run: accepts.required(accepts.function) };
    checkOptions(`chain.${kind}`, { name, run }, rules);
    return chainOf([...links, { kind, name, run }]);
  };
  const run: Complete<unknown, ChainResult<unknown>> = (input, call) =>
    withSpend(call, (spend) => runLinks(links, input, spend, call));
  return Object.assign(run, { step: adder("step"), check: adder("check") });
}

async function runLinks(
  links: readonly Link[],
  input: unknown,
  spend: Spend,
  call: Call = {},
): Promise<ChainResult<unknown>> {
  const { onEvent, restartable, ...unstreamed } = call;
  let isFirst = true;
  let isDegraded: boolean | undefined;
  let isStreaming = false;
  let evictors = collectEvictors(call);

  async function ask<Req, Res extends Totals>(
    complete: Complete<Req, Res>,
    request: Req,
    mayStream: boolean,
  ): Promise<Res> {
    // Replies that are asked for side by side would mix their text, so only the first is streamed.
    const streams = mayStream && !isStreaming;
    isStreaming ||= streams;
    try {
      const inner = { ...(streams ? call : unstreamed), onCached: evictors.onCached };
      const place = { before: spend.totals(), isFirst };
      const result = await spend.count(inner, (counted) => streamStep(complete, request, counted, place));
      const flaw = flawOf(result);
      if (flaw) notify(call.onNote, { layer: "chain", type: "not-whole", flaw });
      isDegraded ||= flaw !== undefined;
      return result;
    } finally {
      isFirst = false;
      if (streams) isStreaming = false;
    }
  }

  let value = input;
  for (const { kind, name, run } of links) {
    call.signal?.throwIfAborted();
    if (kind === "step") evictors = collectEvictors(call);
    const context: ChainContext = {
      ...unstreamed,
      ask: (complete, request) => ask(complete, request, kind === "step"),
    };
    const output = await run(value, context);
    call.signal?.throwIfAborted();
    if (kind === "step") {
      value = output;
      notify(call.onNote, { layer: "chain", type: "step-done", step: name });
    } else if (output !== true) {
      // Left in a cache, the rejected reply would fail every later run too.
      await abortable(evictors.evictAll(), call.signal);
      const partial = { ...completion("", spend.totals()), value };
      throw new LlmError("invalid-output", `chain: the check "${name}" failed.`, { code: "check-failed", partial });
    }
  }
  return { value, ...spend.totals(), ...(isDegraded && { degraded: true }) };
}
