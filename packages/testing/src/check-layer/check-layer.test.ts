import { type Call, type Completion, completion, type Layer, LlmError, type StreamEvent } from "@llayer/core";
import { abortable, emitEvents, eventsOf, notify, trackAttempts, watchCall } from "@llayer/core/kit";
import { describe, expect, it } from "vitest";
import { checkLayer } from "./index.js";

type Body = (next: (call?: Call) => Promise<Completion>, call: Call) => Promise<Completion>;

const layerOf =
  (body: Body): Layer =>
  (next) =>
  (request, call = {}) =>
    body((changed = call) => next(request, changed), call);

const relay = (call: Call, onEvent: (event: StreamEvent) => void | Promise<void>): Call =>
  call.onEvent ? { ...call, onEvent } : call;

const rewrite = (reply: Completion, change: (text: string) => string) =>
  completion(
    reply.parts.map((part) => (part.type === "text" ? { ...part, text: change(part.text) } : part)),
    reply,
  );

const lawful: Record<string, Body> = {
  "passes everything on": (next) => next(),
  "rewrites text as it streams": async (next, call) => {
    const shout = (text: string) => text.toUpperCase();
    const onEvent = (event: StreamEvent) =>
      call.onEvent?.(event.type === "text" ? { ...event, text: shout(event.text) } : event);
    return rewrite(await next(relay(call, onEvent)), shout);
  },
  "holds the whole reply back": async (next, call) => {
    const known = ["text", "reasoning", "tool-call", "tool-call-delta", "usage", "reset"];
    const reply = await next(relay(call, (event) => (known.includes(event.type) ? undefined : call.onEvent?.(event))));
    const changed = rewrite(reply, (text) => `[${text}]`);
    await emitEvents(eventsOf(changed), call);
    return changed;
  },
  "walks away on abort": async (next, call) => {
    let isOver = false;
    try {
      return await abortable(next(relay(call, (event) => (isOver ? undefined : call.onEvent?.(event)))), call.signal);
    } finally {
      isOver = true;
    }
  },
};

const broken: [number, string, Body][] = [
  [
    1,
    "`parts` differs",
    async (next, call) => {
      const reply = await next();
      return call.onEvent ? reply : rewrite(reply, (text) => `${text}!`);
    },
  ],
  [2, "text events join", async (next) => rewrite(await next(), (text) => `${text}!`)],
  [
    2,
    "tool-call events differ",
    (next, call) =>
      next(relay(call, (event) => call.onEvent?.(event.type === "tool-call" ? { ...event, name: "other" } : event))),
  ],
  [
    2,
    'came as "tool-call,text"',
    async (next, call) => {
      const reply = await next({ ...call, onEvent: undefined });
      await emitEvents(eventsOf(reply).reverse(), call);
      return reply;
    },
  ],
  [
    7,
    "the error holds",
    async (next) => {
      const prompt = "When does the lighthouse ferry leave?";
      return next().catch((error) => Promise.reject(Object.assign(error, { prompt })));
    },
  ],
  [2, "after the promise had settled", (next, call) => abortable(next(), call.signal)],
  [2, "events ahead", (next, call) => next(relay(call, (event) => void call.onEvent?.(event)))],
  [3, "after output had reached", (next) => next().catch(() => next())],
  [
    3,
    "not restartable",
    async (next, call) => {
      await call.onEvent?.({ type: "reset" });
      return next();
    },
  ],
  [
    2,
    "a reset from beneath",
    (next, call) => next(relay(call, (event) => (event.type === "reset" ? undefined : call.onEvent?.(event)))),
  ],
  [4, "signal.reason", (next, call) => next({ ...call, signal: undefined })],
  [
    4,
    "an onEvent that throws",
    (next, call) =>
      next(
        relay(call, async (event) => {
          try {
            await call.onEvent?.(event);
          } catch {
            // Swallowing it is the fault.
          }
        }),
      ),
  ],
  [
    4,
    "called again",
    async (next, call) => {
      const attempts = trackAttempts(call);
      const attempt = () => attempts.run((_, inner) => next(inner), undefined);
      return attempt().catch((error) => {
        if (!call.signal?.aborted || !(error instanceof LlmError)) throw error;
        return next();
      });
    },
  ],
  [
    4,
    "had not settled",
    (next) =>
      next().catch((error) => (error.kind === "rate-limit" ? new Promise<never>(() => {}) : Promise.reject(error))),
  ],
  [
    5,
    "timer",
    (next) => {
      setTimeout(() => {}, 60_000);
      return next();
    },
  ],
  [
    5,
    "abort listener",
    (next, call) => {
      call.signal?.addEventListener("abort", () => {});
      return next();
    },
  ],
  [6, "the call was mutated", (next, call) => next(Object.assign(call, { fresh: true }))],
  [6, "result was mutated", async (next) => Object.assign(await next(), { cost: 1 })],
  [6, "unknown Call field", (next, { signal, onEvent, restartable }) => next({ signal, onEvent, restartable })],
  [
    6,
    "unknown type",
    (next, call) => next(relay(call, (event) => (event.type.startsWith("from") ? undefined : call.onEvent?.(event)))),
  ],
  [7, "was replaced", (next) => next().catch((cause) => Promise.reject(new Error("Wrapped.", { cause })))],
  [
    7,
    "a note holds",
    async (next, call) => {
      const reply = await next();
      notify(call.onNote, { layer: "x", type: "saw", text: reply.text });
      return reply;
    },
  ],
  [
    7,
    "observer's error",
    (next, call) => {
      call.onNote?.({ layer: "x", type: "began" });
      return next();
    },
  ],
  [
    7,
    "left unhandled",
    (next, call) => {
      notify(() => void call.onNote?.({ layer: "x", type: "began" }), undefined);
      return next();
    },
  ],
];

describe("accepts a layer that", () => {
  it.each(Object.entries(lawful))("%s", (_, body) => expect(checkLayer(() => layerOf(body))).resolves.toBeUndefined());
});

it.each(broken)("reports law %i: %s", async (law, problem, body) => {
  const error = await checkLayer(() => layerOf(body), { seed: 9, runs: 1, timeoutMs: 500 }).catch((thrown) => thrown);
  expect(error?.message).toContain(problem);
  expect(error.message).toMatch(new RegExp(`law ${law} .*Scenario: .*Seed: 9`, "s"));
});

it.each([
  ["counted against", "circuit-open"],
  ["slots were not given back", "throttled"],
] as const)("reports state that callers' trouble leaves behind: %s", async (problem, kind) => {
  const makeLayer = () => {
    let troubles = 0;
    return layerOf(async (next, call) => {
      if (troubles >= 5) throw new LlmError(kind, "No.");
      const watch = watchCall(call);
      return next(watch.call).finally(() => {
        if (watch.callerFailed()) troubles++;
      });
    });
  };
  await expect(checkLayer(makeLayer, { runs: 1 })).rejects.toThrow(problem);
});

it("reports an option that is not checked", async () => {
  const makeLayer = (): Layer => (next) => next;
  await expect(checkLayer(makeLayer, { badOptions: { size: makeLayer } })).rejects.toThrow("law 8");
});

it("asks for another request or reply where the layer refuses the default", async () => {
  const needsJson = layerOf(async (next) => {
    const reply = await next();
    if (!reply.text.startsWith("{")) throw new LlmError("invalid-output", "Not JSON.");
    return reply;
  });
  await expect(checkLayer(() => needsJson)).rejects.toThrow("a `reply` that the layer accepts");
  await checkLayer(() => needsJson, { reply: '{"city":"Oslo"}' });
});
