import { basename } from "node:path";
import type { EvalCase } from "@llayer/evals";
import { readCases } from "../cases/read.js";
import { type RequestFor, requestsOf } from "../cases/requests.js";
import { readTemplate } from "../cases/template.js";
import { UsageError } from "../command.js";
import { nameOf } from "../inputs.js";
import type { TrialValues } from "./flags.js";
import { isFree } from "./lineup.js";

/** One way of putting the cases to a model. */
export interface Asking {
  /** Absent where each input is sent as it is. */
  readonly path?: string | undefined;
  readonly pinnedModel?: string | undefined;
  readonly request: RequestFor;
}

export interface Plan {
  /** The name of the cases' file. */
  readonly name: string;
  readonly cases: readonly EvalCase[];
  readonly askings: readonly Asking[];
}

/** Reads the cases and the prompts, and checks that they fit each other. */
export async function readPlan(
  positionals: readonly string[],
  values: TrialValues,
  signal: AbortSignal,
): Promise<Plan> {
  const [path] = positionals;
  const { prompt: paths = [], encoding } = values;
  if (!path || positionals.length > 1) throw new UsageError("Give one file of cases. See --help.");
  if (new Set(paths).size < paths.length) throw new UsageError("The same --prompt is given twice.");
  const templates = await Promise.all(paths.map((each) => readTemplate(each, { encoding, signal })));
  const cases = await readCases(path, values, templates, signal);
  const askings: Asking[] = [];
  for (const template of templates.length > 0 ? templates : [undefined]) {
    const request = await requestsOf(cases, template, {
      label: ({ id }) => `${template?.path ?? nameOf(path)}, case "${id}"`,
      showsExpected: false,
      // A prompt that ignores the case is a fair control, as long as it costs nothing.
      refusesIdentical: values["allow-identical"] ? "never" : isFree(values) ? "if-mistyped" : "always",
    });
    askings.push({ path: template?.path, pinnedModel: template?.prompt.model, request });
  }
  return { name: basename(nameOf(path)), cases, askings };
}
