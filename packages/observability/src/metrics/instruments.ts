import { extend } from "@llayer/core/kit";
import type { Attributes, Histogram, Meter } from "@opentelemetry/api";
import { embeddings, metricNames, secondsBuckets, tokenNames, unknownModality } from "../gen-ai.js";
import type { CallRecord, Spend } from "../record.js";
import { tokenFields } from "../spend.js";

export interface Instruments {
  addCall(record: CallRecord, attributes: Attributes): void;
  addSpend(spend: Spend, attributes: Attributes): void;
}

const unit = "{token}";
const tokenBuckets = Array.from({ length: 12 }, (_, step) => 4 ** step);

export function instrumentsOf(meter: Meter): Instruments {
  const histogram = (name: string, measure: string, bounds: readonly number[]): Histogram =>
    meter.createHistogram(name, { unit: measure, advice: { explicitBucketBoundaries: [...bounds] } });
  const duration = histogram(metricNames.duration, "s", secondsBuckets);
  const firstChunk = histogram(metricNames.firstChunk, "s", secondsBuckets);
  const input = histogram(metricNames.perCall + tokenNames.inputTokens, unit, tokenBuckets);
  const output = histogram(metricNames.perCall + tokenNames.outputTokens, unit, tokenBuckets);
  const embeddingsDuration = histogram(metricNames.embeddingsDuration, "s", secondsBuckets);
  const embeddingsInput = histogram(metricNames.embeddingsInput, unit, tokenBuckets);
  const cost = meter.createCounter(metricNames.cost, { unit: "{USD}" });
  const counters = tokenFields.map((field) => ({
    field,
    counter: meter.createCounter(metricNames.usage + tokenNames[field], { unit }),
  }));
  return {
    addCall({ latencyMs, firstTokenMs, usage }, attributes) {
      if (isEmbedding(attributes)) return embeddingsDuration.record(latencyMs / 1000, attributes);
      duration.record(latencyMs / 1000, attributes);
      if (firstTokenMs !== undefined) firstChunk.record(firstTokenMs / 1000, attributes);
      if (usage?.inputTokens) input.record(usage.inputTokens, attributes);
      if (usage?.outputTokens) output.record(usage.outputTokens, attributes);
    },
    addSpend({ usage, costUsd }, attributes) {
      if (costUsd) cost.add(costUsd, attributes);
      if (isEmbedding(attributes))
        return usage?.inputTokens ? embeddingsInput.record(usage.inputTokens, attributes) : undefined;
      const withModality = extend(attributes, unknownModality);
      for (const { field, counter } of counters) if (usage?.[field]) counter.add(usage[field], withModality);
    },
  };
}

function isEmbedding(attributes: Attributes): boolean {
  return attributes["gen_ai.operation.name"] === embeddings;
}
