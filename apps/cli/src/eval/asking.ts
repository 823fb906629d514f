import type { ChatRequest } from "@llayer/core";
import type { EvalCase } from "@llayer/evals";
import { loadPrompt } from "@llayer/prompts/file";
import { messageOf, UsageError } from "../command.js";
import type { TrialValues } from "./flags.js";

/** One way of putting the cases to a model. */
export interface Asking {
  /** Absent where each input is sent as it is. */
  readonly path?: string;
  readonly pinnedModel?: string | undefined;
  readonly request?: (evalCase: EvalCase) => Promise<ChatRequest>;
}

/** Each case is rendered once here, so that a missing variable is found before anything is spent. */
export async function askingsOf(
  { prompt: paths = [], encoding }: TrialValues,
  cases: readonly EvalCase[],
): Promise<Asking[]> {
  if (new Set(paths).size < paths.length) throw new UsageError("The same --prompt is given twice.");
  if (paths.length === 0) {
    const bare = cases.find(({ input }) => input === undefined);
    if (bare) throw new Error(`Case "${bare.id}" has no "input". Add one, or give a --prompt for its other fields.`);
    return [{}];
  }
  const askings: Asking[] = [];
  for (const path of paths) {
    const prompt = await loadPrompt(path, { encoding });
    const request = ({ input, variables }: EvalCase): Promise<ChatRequest> =>
      prompt.render({ ...variables, ...(input !== undefined && { input }) });
    for (const evalCase of cases) {
      await request(evalCase).catch((cause: unknown) => {
        throw new Error(`${path}, case "${evalCase.id}": ${messageOf(cause)}`, { cause });
      });
    }
    askings.push({ path, pinnedModel: prompt.model, request });
  }
  return askings;
}
