import { injectionScore, isPinned } from "@llayer/guardrails";
import type { DetectOptions } from "@llayer/pii";
import { fieldsOf, type Reading } from "../documents/formats.js";
import { invisibleRuns } from "./invisible.js";
import { type Passage, passagesOf } from "./passages.js";
import { personalDataIn } from "./personal.js";

export const rules = ["secret", "personal-data", "injection", "invisible", "unpinned-model"] as const;

/** Its message never quotes the file, so that a report is safe in a public log. */
export interface Finding {
  readonly file: string;
  readonly line: number;
  readonly column: number;
  readonly rule: (typeof rules)[number];
  readonly message: string;
}

type Spot = Pick<Finding, "rule" | "message"> & { readonly start: number };

const injectionThreshold = 0.5;
const quotedModel = /\bmodel["']?[ \t]{0,9}[:=]\s{0,80}["']([\w./:@-]{1,200})["']/dg;
const yamlModel = /(?:^[ \t-]{0,80}|[{,] ?)model:[ \t]{1,80}([\w./:@-]{1,200})/dgm;

export async function findingsIn(
  file: string,
  content: string,
  reading: Reading,
  options: DetectOptions,
): Promise<Finding[]> {
  const fields = fieldsOf(file, content, reading);
  const passages = [...passagesOf(fields)];
  const personal = (await personalDataIn(fields, options)).map(
    ({ type, start }): Spot =>
      type === "secret"
        ? { start, rule: "secret", message: "looks like a key, token or password" }
        : { start, rule: "personal-data", message: type },
  );
  const spots = [
    ...personal,
    ...passages.flatMap(injected),
    ...invisible(content, passages),
    ...unpinned(file, content),
  ];
  return located(file, content, spots);
}

function injected({ start, source, text }: Passage): Spot[] {
  const { score, signals } = injectionScore(text);
  if (score < injectionThreshold) return [];
  // Points at the line that scores highest alone.
  let best = { score: 0, start };
  let offset = start;
  for (const line of source.split("\n")) {
    const own = injectionScore(line).score;
    if (own > best.score) best = { score: own, start: offset + line.search(/\S/) };
    offset += line.length + 1;
  }
  return [
    { start: best.start, rule: "injection", message: `reads as an injected instruction (${signals.join(", ")})` },
  ];
}

function invisible(content: string, passages: readonly Passage[]): Spot[] {
  const escaped = passages.flatMap(({ start, source, text }) => {
    const [first] = source === text ? [] : invisibleRuns(text);
    const [literal] = first ? invisibleRuns(source) : [];
    return first && !literal ? [{ start, message: `${first.message} (escaped, in this string)` }] : [];
  });
  return [...invisibleRuns(content), ...escaped].map((run) => ({ ...run, rule: "invisible" }));
}

function unpinned(file: string, content: string): Spot[] {
  // Outside YAML, a bare word after "model:" is prose or a variable.
  const frontMatterEnd = /^\s*---/.test(content) ? content.indexOf("\n---", content.indexOf("---")) : 0;
  const yaml = /\.ya?ml$/i.test(file) ? content : content.slice(0, Math.max(frontMatterEnd, 0));
  return [...content.matchAll(quotedModel), ...yaml.matchAll(yamlModel)]
    .filter(([, model = ""]) => !isPinned(model) && !/^simulator(\/|$)/.test(model))
    .map(({ indices, index }) => ({
      start: indices?.[1]?.[0] ?? index,
      rule: "unpinned-model",
      message: "the name holds no date or revision, so the model behind it may change",
    }));
}

function located(file: string, content: string, spots: Spot[]): Finding[] {
  let line = 1;
  let lineStart = 0;
  let lineEnd = content.indexOf("\n");
  return spots
    .sort((a, b) => a.start - b.start)
    .map(({ start, rule, message }) => {
      for (; lineEnd >= 0 && lineEnd < start; line++) {
        lineStart = lineEnd + 1;
        lineEnd = content.indexOf("\n", lineStart);
      }
      return { file, line, column: start - lineStart + 1, rule, message };
    });
}
