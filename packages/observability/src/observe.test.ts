import { type Complete, completion, compose, LlmError } from "@llayer/core";
import { sleep } from "@llayer/core/kit";
import { cost } from "@llayer/cost";
import { hedge } from "@llayer/router";
import { checkLayer } from "@llayer/testing";
import { context, metrics as otel, trace } from "@opentelemetry/api";
import { AsyncLocalStorageContextManager } from "@opentelemetry/context-async-hooks";
import { MeterProvider, MetricReader } from "@opentelemetry/sdk-metrics";
import { BasicTracerProvider, InMemorySpanExporter, SimpleSpanProcessor } from "@opentelemetry/sdk-trace-base";
import { afterEach, expect, it, vi } from "vitest";
import { audit, logging, metrics, observe, tracing } from "./index.js";

const request = { model: "m", messages: [{ role: "user" as const, content: "secret plan" }] };
const usage = { inputTokens: 10, outputTokens: 5 };
const answer: Complete = async (_, call) => {
  call?.onNote?.({ layer: "prompts", type: "rendered", name: "greet", version: 3 });
  return completion("secret reply", { model: "m", provider: "gemini", usage });
};
const failing: Complete = () => Promise.reject(new Error("secret plan"));
afterEach(() => void vi.useRealTimers());

it.each(
  Object.entries({
    observe: () => observe(() => {}),
    logging: () => logging({ logger: { info() {}, error() {} } }),
    tracing: () => tracing(),
    metrics: () => metrics(),
    audit: () => audit({ write() {} }),
  }),
)("%s obeys the laws", (_, make) => checkLayer(make));

it("counts a hedge's loser in the record", async () => {
  const onCall = vi.fn();
  let calls = 0;
  const slowFirst: Complete = async (sent, call) => {
    if (calls++ === 0) await sleep(60_000, call?.signal);
    return answer(sent, call);
  };
  await compose(observe(onCall), hedge({ afterMs: 1 }), cost({ prices: { m: { input: 1, output: 1 } } }))(slowFirst)(
    request,
  );
  expect(onCall.mock.calls[0]?.[0]).toMatchObject({ attempts: 2, outcome: "ok" });
  expect(onCall.mock.calls[0]?.[0].costUsd).toBeGreaterThan(15e-6);
});

it("keeps unknown cost apart from free, bounds the timeline, and hands on a late cost", async () => {
  const [onCall, onLateCost] = [vi.fn(), vi.fn()];
  let charge = (_usd?: number) => {};
  await observe(onCall, { onLateCost })(async (_: string, call) => {
    charge = (usd) => call?.onNote?.({ layer: "cost", type: "cost", usage, usd });
    for (let n = 0; n < 149; n++) charge(0);
    charge();
  })("hi");
  charge(2);
  const record = onCall.mock.calls[0]?.[0];
  expect(record).toMatchObject({ attempts: 150, unpricedAttempts: 1, droppedNotes: 50, usage: { inputTokens: 1500 } });
  expect(record).not.toHaveProperty("costUsd");
  expect(onLateCost.mock.calls).toEqual([[{ usage, costUsd: 2, unpricedAttempts: 0 }, record]]);
});

it("logs no text unless asked, and then only redacted", async () => {
  const line = vi.fn();
  const logger = { info: line, error: line };
  await expect(logging({ logger })(failing)(request)).rejects.toThrow();
  for (const redact of [async (text: string) => text.replace("secret", "#"), () => Promise.reject(new Error("down"))]) {
    const layer = logging({ logger, text: true, redact });
    await layer(answer)(request);
    await layer.flush();
  }
  expect(line.mock.calls.map(([fields]) => fields)).toMatchObject([
    { errorKind: "unknown", promptHash: expect.stringMatching(/^[0-9a-f]{16}$/) },
    { promptText: "user: # plan", replyText: "# reply", prompt: "greet", promptVersion: "3" },
    { textOmitted: true },
  ]);
  expect(JSON.stringify(line.mock.calls)).not.toContain("secret");
  expect(() => logging({ text: true })).toThrow('"redact"');
});

it("makes a span that is the parent of the work beneath", async () => {
  context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable());
  const exporter = new InMemorySpanExporter();
  const tracer = new BasicTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] }).getTracer("test");
  let active: unknown;
  const beneath: Complete = async (sent, call) => {
    const result = await answer(sent, call);
    active = trace.getActiveSpan();
    return result;
  };
  await tracing({ tracer })(beneath)(request);
  await expect(tracing({ tracer })(failing)(request)).rejects.toThrow();
  context.disable();
  const [span, failed] = exporter.getFinishedSpans();
  expect(active).toBe(span);
  expect([span?.name, span?.events[0]?.name]).toEqual(["chat m", "prompts.rendered"]);
  expect(span?.attributes).toMatchObject({
    "gen_ai.provider.name": "gcp.gemini",
    "gen_ai.usage.input_tokens": 10,
    "gen_ai.prompt.name": "greet",
    "gen_ai.prompt.version": "3",
  });
  expect(failed?.attributes["gen_ai.response.finish_reasons"]).toEqual(["error"]);
  expect(failed?.status).toEqual({ code: 2, message: "unknown" });
});

it("records metrics with an SDK that is registered later", async () => {
  const complete = metrics()(answer);
  const reader = new (class extends MetricReader {
    async onShutdown() {}
    async onForceFlush() {}
  })();
  otel.setGlobalMeterProvider(new MeterProvider({ readers: [reader] }));
  await complete(request);
  const found = (await reader.collect()).resourceMetrics.scopeMetrics[0]?.metrics ?? [];
  otel.disable();
  expect(
    Object.fromEntries(found.map((metric) => [metric.descriptor.name, metric.dataPoints[0]?.value])),
  ).toMatchObject({
    "gen_ai.client.inference.usage.output_tokens": 5,
    "gen_ai.client.inference.duration": { count: 1 },
  });
});

it.each([
  [{ operation: "embeddings" }, request],
  [{}, { model: "m", input: ["a"] }],
  [{}, { ...request, purpose: "embed" }],
])("measures embeddings under their own names (%#)", async (options, asked) => {
  const recorded: Record<string, number> = {};
  const instrument = (name) => {
    const keep = (value) => Object.assign(recorded, { [name]: value });
    return { record: keep, add: keep };
  };
  const meter = { createCounter: instrument, createHistogram: instrument };
  await metrics({ ...options, meter })(async () => ({ vectors: [[1]], usage: { inputTokens: 7, outputTokens: 0 } }))(
    asked,
  );
  expect(recorded).toEqual({
    "gen_ai.client.embeddings.duration": expect.any(Number),
    "gen_ai.client.embeddings.operation.input_tokens": 7,
  });
});

it("gives percentiles within 2%, forgets old calls, and alerts once for each breach", async () => {
  vi.useFakeTimers({ toFake: ["performance"] });
  const onAlert = vi.fn();
  const layer = metrics({ thresholds: { p95Ms: 50 }, onAlert });
  const take = layer(async (ms: number) => void vi.advanceTimersByTime(ms));
  for (const round of [1, 2]) {
    for (let ms = 1; ms <= 100; ms++) await take(ms);
    const { p50Ms = 0, p95Ms = 0, p99Ms = 0 } = layer.snapshot();
    for (const ratio of [p50Ms / 50, p95Ms / 95, p99Ms / 99]) expect(Math.abs(ratio - 1)).toBeLessThan(0.02);
    expect(onAlert).toHaveBeenCalledTimes(round);
    vi.advanceTimersByTime(300_000);
    expect(layer.snapshot()).toEqual({ calls: 0, errors: 0 });
  }
});

it("escapes and bounds Prometheus labels", async () => {
  const layer = metrics({ maxNames: 2 });
  const complete = layer(() => Promise.reject(new LlmError("server", "down")));
  for (const model of ['a"\\\n', "b", "c"]) await expect(complete({ ...request, model })).rejects.toThrow();
  expect(layer.prometheus()).toContain(String.raw`model="a\"\\\n",outcome="error",error="server"} 1`);
  expect(layer.prometheus()).toContain('seconds_bucket{provider="unknown",model="other",le="+Inf"} 2');
  expect(layer.snapshot().errorRate).toBe(1);
});
