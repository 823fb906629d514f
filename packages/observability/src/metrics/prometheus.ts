import { secondsBuckets } from "../gen-ai.js";
import type { CallRecord, Spend } from "../record.js";

const types = {
  llayer_calls_total: "counter",
  llayer_attempts_total: "counter",
  llayer_unpriced_attempts_total: "counter",
  llayer_cache_hits_total: "counter",
  llayer_tokens_total: "counter",
  llayer_cost_usd_total: "counter",
  llayer_saved_usd_total: "counter",
  llayer_call_duration_seconds: "histogram",
  llayer_first_token_seconds: "histogram",
} as const;

type Family = keyof typeof types;

interface Histogram {
  sum: number;
  readonly counts: number[];
}

interface Registry {
  addCall(record: CallRecord): void;
  addSpend(spend: Spend, record: CallRecord): void;
  text(): string;
}

function quote(value = "unknown"): string {
  return `"${value.replace(/[\\"]/g, "\\$&").replace(/\n/g, "\\n")}"`;
}

function labelsOf({ provider, model }: CallRecord): string {
  return `provider=${quote(provider)},model=${quote(model)}`;
}

function histogramLines(family: string, labels: string, { sum, counts }: Histogram): string[] {
  let seen = 0;
  const lines = counts.map((count, at) => {
    seen += count;
    return `${family}_bucket{${labels},le="${secondsBuckets[at] ?? "+Inf"}"} ${seen}`;
  });
  return [...lines, `${family}_sum{${labels}} ${sum}`, `${family}_count{${labels}} ${seen}`];
}

/** Totals since the start, in Prometheus's text format. The records' names must be bounded already. */
export function prometheusRegistry(): Registry {
  const families = new Map(Object.keys(types).map((family) => [family, new Map<string, Histogram>()]));

  function seriesOf(family: Family, labels: string): Histogram {
    const known = families.get(family)?.get(labels);
    if (known) return known;
    const made = { sum: 0, counts: types[family] === "histogram" ? [...secondsBuckets, 0].fill(0) : [] };
    families.get(family)?.set(labels, made);
    return made;
  }

  function add(family: Family, labels: string, amount: number | undefined): void {
    if (amount) seriesOf(family, labels).sum += amount;
  }

  function time(family: Family, labels: string, ms: number): void {
    const series = seriesOf(family, labels);
    const found = secondsBuckets.findIndex((bound) => ms / 1000 <= bound);
    const at = found < 0 ? secondsBuckets.length : found;
    series.sum += ms / 1000;
    series.counts[at] = (series.counts[at] ?? 0) + 1;
  }

  return {
    addCall(record) {
      const labels = labelsOf(record);
      add("llayer_calls_total", `${labels},outcome="${record.outcome}",error=${quote(record.errorKind ?? "")}`, 1);
      add("llayer_attempts_total", labels, record.attempts);
      add("llayer_cache_hits_total", labels, Number(record.cached));
      add("llayer_saved_usd_total", labels, record.savedUsd);
      time("llayer_call_duration_seconds", labels, record.latencyMs);
      if (record.firstTokenMs !== undefined) time("llayer_first_token_seconds", labels, record.firstTokenMs);
    },
    addSpend({ usage, costUsd, unpricedAttempts }, record) {
      const labels = labelsOf(record);
      add("llayer_tokens_total", `${labels},direction="input"`, usage?.inputTokens);
      add("llayer_tokens_total", `${labels},direction="output"`, usage?.outputTokens);
      add("llayer_cost_usd_total", labels, costUsd);
      add("llayer_unpriced_attempts_total", labels, unpricedAttempts);
    },
    text() {
      const lines = Object.entries(types).flatMap(([family, type]) => [
        `# TYPE ${family} ${type}`,
        ...[...(families.get(family) ?? [])].flatMap(([labels, series]) =>
          type === "histogram" ? histogramLines(family, labels, series) : [`${family}{${labels}} ${series.sum}`],
        ),
      ]);
      return `${lines.join("\n")}\n`;
    },
  };
}
