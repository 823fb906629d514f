import type { Note } from "@llayer/core";
import { paint, printable } from "../terminal.js";

export interface Timeline {
  add(layer: string, what: string): void;
  onNote(note: Note): void;
  print(): void;
}

const wordings: Readonly<Record<string, (note: Note) => string>> = {
  retry: ({ attempt, kind, status, waitMs }) =>
    `attempt ${attempt} failed (${[status, kind].filter(Boolean).join(" ")}); trying again in ${Math.round(Number(waitMs))} ms`,
  "gave-up": ({ attempt, kind, status }) =>
    `attempt ${attempt} failed (${[status, kind].filter(Boolean).join(" ")}); giving up`,
  fallback: ({ from, to }) => `moved on from ${from} to ${to}`,
  "setting-omitted": ({ setting, reason }) => `left out ${setting}: ${reason}`,
};

export function timeline(): Timeline {
  const start = performance.now();
  const lines: string[] = [];
  const add = (layer: string, what: string): void => {
    const time = `${Math.round(performance.now() - start)} ms`.padStart(9);
    lines.push(`${paint("dim", time)}  ${paint("cyan", layer.padEnd(10))} ${printable(what)}`);
  };
  return {
    add,
    onNote: (note) => add(note.layer, wordings[note.type]?.(note) ?? plainly(note)),
    print: () => console.log(`\n${paint("bold", "What the layers did")}\n${lines.join("\n")}`),
  };
}

function plainly({ layer: _, type, ...details }: Note): string {
  const known = Object.entries(details).filter(([, value]) => value !== undefined);
  return [type, ...known.map(([name, value]) => `${name}=${JSON.stringify(value)}`)].join(" ");
}
