import type { Note, Usage } from "@llayer/core";
import { paint, printable } from "../terminal.js";

export interface Timeline {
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
  const lines: string[] = [];
  const add = (layer: string, what: string): void => {
    if (what === "") return;
    const time = `${Math.round(performance.now() - start)} ms`.padStart(9);
    lines.push(`${paint("dim", time)}  ${paint("cyan", layer.padEnd(10))} ${printable(what)}`);
  };
  return {
    add,
    onNote: (note) => add(note.layer, wordings[note.type]?.(note) ?? plainly(note)),
    print: () => console.log(`\n${paint("bold", "What the layers did")}\n${lines.join("\n")}`),
  };
}

function dollars(usd: unknown): string {
  return typeof usd === "number" ? `$${usd.toFixed(6)}` : "an unknown amount";
}

function plainly({ layer: _, type, ...details }: Note): string {
  const known = Object.entries(details).filter(([, value]) => value !== undefined);
  return [type, ...known.map(([name, value]) => `${name}=${JSON.stringify(value)}`)].join(" ");
}
