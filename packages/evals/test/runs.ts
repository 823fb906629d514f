import { type EvalRun, evaluate } from "../src/index.js";

/** A run in which case N gave the Nth output, and its score is that output as a number. */
export function runOf(outputs: readonly (number | string | Error)[]): Promise<EvalRun> {
  return evaluate({
    cases: outputs.map((_, index) => ({ id: String(index + 1), input: `Question ${index + 1}` })),
    task({ id }) {
      const output = outputs[Number(id) - 1];
      if (output instanceof Error) throw output;
      return output;
    },
    scorers: { quality: ({ output }) => Number(output) },
  });
}
