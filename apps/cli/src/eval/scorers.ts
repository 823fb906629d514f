import type { Complete, Embed } from "@llayer/core";
import { isRecord } from "@llayer/core/kit";
import {
  contains,
  type EvalCase,
  exact,
  fieldAccuracy,
  type JudgeOptions,
  pattern,
  rubricJudge,
  type Scorer,
  schema,
  similarity,
} from "@llayer/evals";
import { messageOf, UsageError } from "../command.js";
import { readJson, unreadable } from "../inputs.js";
import { fraction, type TrialValues } from "./flags.js";

export interface Graders {
  readonly judge: Complete | undefined;
  readonly embed: Embed | undefined;
}

interface Scoring {
  readonly scorers: Readonly<Record<string, Scorer>>;
  /** It judges two runs at once, so it is no `Scorer`. */
  readonly pairwise: JudgeOptions | undefined;
}

const needsExpected = /^(exact|contains|pattern|fields|similarity(=.*)?)$/;

const readsExpected = /^(contains|pattern|fields)$/;

/** Reads each --scorer. Whatever would fail on every reply fails here, before anything is spent. */
export async function scoringOf(values: TrialValues, graders: Graders, cases: readonly EvalCase[]): Promise<Scoring> {
  const specs = new Set(values.scorer ?? ["exact"]);
  const pairwise = specs.delete("pairwise") ? judgeOptions(values, graders) : undefined;
  if (values["judge-model"] !== undefined && !pairwise && !specs.has("judge")) {
    throw new UsageError("--judge-model needs --scorer judge or --scorer pairwise.");
  }
  const bare = cases.find(({ expected }) => expected === undefined);
  const scorers: Record<string, Scorer> = {};
  for (const spec of specs) {
    // A schema's name is stored in baselines, which must not depend on how the machine writes paths.
    const scorer = await scorerOf(spec, values, graders);
    scorers[spec.startsWith("schema=") ? spec.replaceAll("\\", "/") : spec] = scorer;
    if (bare && needsExpected.test(spec)) {
      throw new Error(`Case "${bare.id}" has no "expected", which --scorer ${spec} needs.`);
    }
    if (readsExpected.test(spec)) await checkExpected(spec, scorer, cases);
  }
  return { scorers, pairwise };
}

/** These scorers call no model, and throw for an `expected` that they cannot use, whatever the reply. */
async function checkExpected(spec: string, scorer: Scorer, cases: readonly EvalCase[]): Promise<void> {
  for (const evalCase of cases) {
    try {
      await scorer({ case: evalCase, output: "" }, { ask: (complete, request) => complete(request) });
    } catch (cause) {
      throw new Error(`--scorer ${spec} cannot score case "${evalCase.id}": ${messageOf(cause)}`, { cause });
    }
  }
}

async function scorerOf(spec: string, values: TrialValues, graders: Graders): Promise<Scorer> {
  const matching = { ignoreCase: values["ignore-case"] ?? false };
  if (spec === "exact") return exact(matching);
  if (spec === "contains") return contains(matching);
  if (spec === "fields") return fieldAccuracy(matching);
  if (spec === "judge") return rubricJudge(judgeOptions(values, graders));
  if (spec === "pattern") return pattern();
  const [, name = spec, argument] = /^([a-z]+)=(.+)$/s.exec(spec) ?? [];
  if (name === "pattern" && argument) return pattern(expressionOf(argument, matching.ignoreCase));
  if (name === "schema" && argument) return schemaIn(argument, values.encoding);
  if (name === "similarity") {
    if (!graders.embed) throw new UsageError("--scorer similarity needs --embed-model.");
    const threshold = argument === undefined ? undefined : fraction("scorer similarity", argument);
    return similarity({ embed: graders.embed, threshold });
  }
  throw new UsageError(
    `There is no scorer "${spec}". Use exact, contains, pattern[=REGEX], schema=FILE, fields, similarity[=COSINE], judge or pairwise.`,
  );
}

function judgeOptions({ rubric }: TrialValues, { judge }: Graders): JudgeOptions {
  if (!judge || !rubric?.trim()) throw new UsageError("A judge needs --judge-model and --rubric.");
  return { complete: judge, rubric };
}

function expressionOf(source: string, ignoreCase: boolean): RegExp {
  try {
    return new RegExp(source, ignoreCase ? "i" : "");
  } catch (error) {
    throw new UsageError(`--scorer pattern: ${messageOf(error)}`);
  }
}

async function schemaIn(path: string, encoding: string | undefined): Promise<Scorer> {
  const shape = await readJson(path, { encoding });
  try {
    if (!isRecord(shape)) throw new TypeError("a JSON Schema must be an object.");
    return schema(shape);
  } catch (error) {
    throw unreadable(path, error);
  }
}
