import { isRecord } from "@llayer/core/kit";
import type { SimulatorRequest } from "@llayer/testing";

/** The simulated model that sorts by keywords, so that the examples have right and wrong answers to show. */
export const keywordModel = "simulator/keywords";

/** Undefined leaves the simulator to quote the prompt. */
export function simulatedReply(request: SimulatorRequest): string | undefined {
  return neutralVerdict(request) ?? (request.model === keywordModel ? nearestLabel(request) : undefined);
}

/** A quote of the prompt is no verdict, so a simulated judge sits on the fence. */
function neutralVerdict({ body }: SimulatorRequest): string | undefined {
  const choices = /verdict\\": <one of ([^>]+)>/.exec(JSON.stringify(body.messages ?? ""))?.[1];
  if (choices === undefined) return undefined;
  return JSON.stringify({ reason: "A simulated verdict.", verdict: choices.includes("tie") ? "tie" : 3 });
}

/** Of the system message's "label: description" lines, the one that shares the most words with the question. */
function nearestLabel({ body: { messages }, prompt }: SimulatorRequest): string | undefined {
  const [first] = Array.isArray(messages) ? messages : [];
  const system = isRecord(first) && first.role === "system" ? String(first.content) : "";
  const asked = stemsOf(prompt);
  const labels = Array.from(system.matchAll(/^([\p{L}\p{N}_-]+): .*/gmu), ([line, label]) => ({
    label,
    shared: [...stemsOf(line)].filter((stem) => asked.has(stem)).length,
  }));
  return labels.sort((one, other) => other.shared - one.shared)[0]?.label;
}

function stemsOf(text: string): Set<string> {
  return new Set(Array.from(text.toLowerCase().matchAll(/(\p{L}{4})\p{L}*/gu), ([, stem = ""]) => stem));
}
