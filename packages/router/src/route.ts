import { type Call, type ChatRequest, type Complete, type Completion, estimateTokens, LlmError } from "@llayer/core";
import {
  abortable,
  accepts,
  checkOptions,
  defineRouter,
  isChatRequest,
  isRecord,
  notify,
  scopeOf,
} from "@llayer/core/kit";
import { describeTarget, readTargets, type Target } from "./target.js";

type Choice = string | undefined;
type Chooser<Req> = (request: Req, call: Call | undefined) => Choice | Promise<Choice>;

export interface RouteOptions<Req = ChatRequest> {
  /** What names the route: a `metadata` key, "model", "size", or a function, which may be async. Default: "task". */
  readonly by?: string | Chooser<Req>;
  /** With `by: "size"`: the most input tokens that each named route takes. The smallest that fits wins. */
  readonly upToTokens?: Readonly<Record<string, number>>;
  /** With `by: "size"`: counts a request's tokens. Default: `estimateTokens`, for chats and strings. */
  readonly estimate?: (request: Req) => number | Promise<number>;
}

/**
 * Sends each call to one named target. The one named `default` takes calls that match no other.
 *
 * @example
 * const complete = route({ classify: { model: "gpt-6-luna", complete: openai() }, default: anthropic() });
 * await complete({ messages }, { metadata: { task: "classify" } });
 */
export function route<Req = ChatRequest, Res = Completion>(
  routes: Readonly<Record<string, Target<Req, Res>>>,
  options: RouteOptions<NoInfer<Req>> = {},
): Complete<Req, Res> {
  if (!isRecord(routes) || Object.keys(routes).length === 0) {
    throw new TypeError('route: "routes" must be an object that names at least one target, such as { default: fn }.');
  }
  const named = Object.entries(routes).map(([name, target]) => ({
    ...describeTarget(`route "${name}"`, target),
    name,
  }));
  // A Map, so that "constructor" is a name like any other.
  const targets = new Map(readTargets("route", named).map(({ name, complete }) => [name, complete]));
  const names = [...targets.keys()];
  const choose = chooserFor(options, names);
  const by = typeof options.by === "function" ? "function" : (options.by ?? "task");

  return defineRouter("route", [...targets.values()], async (request: Req, call) => {
    call?.signal?.throwIfAborted();
    const pending = choose(request, call);
    const choice = typeof pending === "object" ? await abortable(pending, call?.signal) : pending;
    call?.signal?.throwIfAborted();
    const matched = choice !== undefined && targets.has(choice);
    const target = matched ? choice : "default";
    const complete = targets.get(target);
    // A choice that matches nothing is never quoted: it may be a user's text.
    if (!complete) {
      const message = `route: the call's ${by} matches none of ${names.join(", ")}. Add a route named "default".`;
      throw new LlmError("bad-request", message, { code: "no-route" });
    }
    notify(call?.onNote, { layer: "route", type: "chosen", target, by, matched });
    return complete(request, call);
  });
}

function chooserFor<Req>(options: RouteOptions<Req>, names: readonly string[]): Chooser<Req> {
  checkOptions("route", options, {
    by: accepts.either(accepts.text, accepts.function),
    upToTokens: options.by === "size" ? accepts.required(accepts.object) : accepts.object,
    estimate: accepts.function,
  });
  const { by = "task", upToTokens, estimate } = options;
  if (by === "size" && upToTokens) return sizeChooser(upToTokens, estimate ?? estimateRequest, names);
  if (upToTokens || estimate) throw new TypeError('route: "upToTokens" and "estimate" are used only with by: "size".');
  return typeof by === "function" ? by : (request, call) => scopeOf(by, request, call);
}

function sizeChooser<Req>(
  upToTokens: Readonly<Record<string, number>>,
  estimate: (request: Req) => number | Promise<number>,
  names: readonly string[],
): Chooser<Req> {
  const sizes = Object.entries(upToTokens).sort(([, one], [, other]) => one - other);
  for (const [name, tokens] of sizes) {
    if (names.includes(name) && typeof tokens === "number" && tokens >= 0) continue;
    throw new TypeError(
      `route: "upToTokens" must give routes (${names.join(", ")}) numbers of at least 0, but its "${name}" does not.`,
    );
  }
  return async (request) => {
    const tokens = await estimate(request);
    if (!(tokens >= 0)) throw new TypeError('route: "estimate" must give a number of at least 0.');
    return sizes.find(([, limit]) => tokens <= limit)?.[0];
  };
}

function estimateRequest(request: unknown): number {
  if (typeof request === "string" || isChatRequest(request)) return estimateTokens(request);
  throw new TypeError('route: a request that is neither a chat nor a string needs "estimate" to be routed by size.');
}
