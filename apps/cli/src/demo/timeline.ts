import type { Note, Usage } from "@llayer/core";
import { paint, printable } from "../terminal.js";

interface Step {
  readonly atMs: number;
  readonly layer: string;
  readonly what: string;
}

export interface Timeline {
  readonly steps: readonly Step[];
  add(layer: string, what: string): void;
  onNote(note: Note): void;
  print(): void;
}

/** An empty wording leaves the note out. */
const wordings: Readonly<Record<string, (note: Note) => string>> = {
  retry: ({ attempt, kind, status, waitMs }) =>
    `attempt ${attempt} failed (${[status, kind].filter(Boolean).join(" ")}); trying again in ${Math.round(Number(waitMs))} ms`,
  "gave-up": ({ attempt, kind, status }) =>
    `attempt ${attempt} failed (${[status, kind].filter(Boolean).join(" ")}); giving up`,
  fallback: ({ from, to }) => `moved on from ${from} to ${to}`,
  hidden: ({ counts }) =>
    `hid ${Object.entries(Object(counts))
      .map(([type, count]) => `${count} ${type}`)
      .join(", ")}`,
  miss: () => "has no answer yet",
  hit: ({ savedUsd }) => `hit: no provider was called, which saved ${dollars(savedUsd)}`,
  cost: ({ usd, usage, failed }) => {
    if (failed && usd === 0) return "";
    const { inputTokens, outputTokens } = usage as Usage; // as the cost layer sends it
    return `${dollars(usd)} for ${inputTokens} tokens in and ${outputTokens} out`;
  },
  "setting-omitted": ({ setting, reason }) => `left out ${setting}: ${reason}`,
};

export function timeline(): Timeline {
  const start = performance.now();
  const steps: Step[] = [];
  const add = (layer: string, what: string): void => {
    if (what !== "") steps.push({ atMs: Math.round(performance.now() - start), layer, what });
  };
  return {
    steps,
    add,
    onNote: (note) => add(note.layer, wordings[note.type]?.(note) ?? plainly(note)),
    print: () => console.log(`\n${paint("bold", "What the layers did")}\n${steps.map(lineFor).join("\n")}`),
  };
}

function lineFor({ atMs, layer, what }: Step): string {
  return `${paint("dim", `${atMs} ms`.padStart(9))}  ${paint("cyan", layer.padEnd(10))} ${printable(what)}`;
}

function dollars(usd: unknown): string {
  return typeof usd === "number" ? `$${usd.toFixed(6)}` : "an unknown amount";
}

function plainly({ layer: _, type, ...details }: Note): string {
  const known = Object.entries(details).filter(([, value]) => value !== undefined);
  return [type, ...known.map(([name, value]) => `${name}=${JSON.stringify(value)}`)].join(" ");
}
