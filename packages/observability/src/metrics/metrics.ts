import type { AnyLayer } from "@llayer/core";
import { accepts, checkOptions, isRecord, notify } from "@llayer/core/kit";
import { type Attributes, metrics as globalMetrics, type Meter, type MeterProvider } from "@opentelemetry/api";
import { callAttributes, operationOf, scopeName } from "../gen-ai.js";
import { observing } from "../observe.js";
import type { CallRecord, Spend } from "../record.js";
import { type Instruments, instrumentsOf } from "./instruments.js";
import { prometheusRegistry } from "./prometheus.js";
import { type MetricsSnapshot, slidingWindow } from "./window.js";

const watched = ["errorRate", "p50Ms", "p95Ms", "p99Ms"] as const;
const maxNameLength = 200;

export interface MetricsAlert {
  readonly metric: (typeof watched)[number];
  readonly value: number;
  readonly threshold: number;
  readonly calls: number;
}

export interface MetricsOptions {
  /** Default: a meter of the global provider. */
  readonly meter?: Meter;
  /** The `gen_ai.operation.name`. Default: `embeddings` for such a request, or else `chat`. */
  readonly operation?: string;
  /** How far back `snapshot` and alerts look, in milliseconds. Default 300,000. */
  readonly windowMs?: number;
  /** Alert above these: an `errorRate` from 0 to 1, or a latency in milliseconds. Needs `onAlert`. */
  readonly thresholds?: { readonly [Metric in MetricsAlert["metric"]]?: number };
  /** Calls that the window must hold before an alert. Default 20. */
  readonly minCalls?: number;
  /** Hears of each breach once, and again only after a recovery. */
  readonly onAlert?: (alert: MetricsAlert) => unknown;
  /** Distinct model and provider names kept as labels. Later ones become `other`. Default 200. */
  readonly maxNames?: number;
}

export type Metrics = AnyLayer & {
  snapshot(): MetricsSnapshot;
  /** Totals since the layer was made, as `text/plain; version=0.0.4`. */
  prometheus(): string;
};

/**
 * Measures calls for OpenTelemetry, for Prometheus and for the process itself.
 *
 * @example
 * const measured = metrics({ thresholds: { errorRate: 0.05 }, onAlert: page });
 * const complete = measured(openai());
 */
export function metrics(options: MetricsOptions = {}): Metrics {
  checkOptions("metrics", options, {
    meter: { expected: "an OpenTelemetry meter", test: (value) => isRecord(value) && "createCounter" in value },
    operation: accepts.text,
    windowMs: accepts.duration(1),
    thresholds: accepts.object,
    minCalls: accepts.integer(1),
    onAlert: options?.thresholds ? accepts.required(accepts.function) : accepts.function,
    maxNames: accepts.integer(1),
  });
  const { meter, operation, windowMs = 300_000, thresholds, minCalls = 20, onAlert, maxNames = 200 } = options;
  const ms = accepts.number(0);
  checkOptions("metrics thresholds", thresholds ?? {}, {
    errorRate: accepts.number(0, 1),
    p50Ms: ms,
    p95Ms: ms,
    p99Ms: ms,
  });
  const window = slidingWindow(windowMs);
  const registry = prometheusRegistry();
  const breached = new Set<string>();
  const names = new Set<string>();
  const attributesOf = new WeakMap<CallRecord, Attributes>();
  let made: { readonly provider: MeterProvider; readonly instruments: Instruments } | undefined;

  function instruments(): Instruments {
    // The SDK may be registered after this layer is made.
    const provider = globalMetrics.getMeterProvider();
    if (made?.provider !== provider)
      made = { provider, instruments: instrumentsOf(meter ?? provider.getMeter(scopeName)) };
    return made.instruments;
  }

  function bounded(record: CallRecord): CallRecord {
    // Failures get half the room, so that made-up model names cannot crowd out real ones.
    const room = record.outcome === "ok" ? maxNames : maxNames / 2;
    let labelled = record;
    for (const field of ["provider", "model", "requestedModel"] as const) {
      const name = record[field];
      if (name === undefined || names.has(name)) continue;
      if (names.size < room && name.length <= maxNameLength) names.add(name);
      else labelled = { ...labelled, [field]: "other" };
    }
    return labelled;
  }

  function addSpend(spend: Spend, record: CallRecord, attributes: Attributes): void {
    registry.addSpend(spend, record);
    instruments().addSpend(spend, attributes);
  }

  function alert(): void {
    const snapshot = window.snapshot();
    for (const metric of watched) {
      const threshold = thresholds?.[metric];
      const value = snapshot[metric];
      if (threshold === undefined || value === undefined) continue;
      if (value <= threshold) breached.delete(metric);
      else if (snapshot.calls >= minCalls && !breached.has(metric)) {
        breached.add(metric);
        notify(onAlert, { metric, value, threshold, calls: snapshot.calls });
      }
    }
  }

  const layer = observing("metrics", {
    onCall(given, { request }) {
      const record = bounded(given);
      window.add(record);
      if (thresholds) alert();
      registry.addCall(record);
      const attributes = callAttributes(operation ?? operationOf(request), record);
      attributesOf.set(given, attributes);
      addSpend(record, record, attributes);
      instruments().addCall(record, attributes);
    },
    onLateCost: (spend, record) => addSpend(spend, bounded(record), attributesOf.get(record) ?? {}),
  });
  return Object.assign(layer, { snapshot: window.snapshot, prometheus: registry.text });
}
