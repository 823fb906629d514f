import type { Prices } from "@llayer/cost";
import { caseFlags, caseHelp } from "../cases/read.js";
import { nonNegativeNumber, type readArguments, UsageError } from "../command.js";
import { isSimulated, sessionFlags, sessionHelp } from "../session.js";

const text = { type: "string" } as const;
const texts = { type: "string", multiple: true } as const;
const toggle = { type: "boolean" } as const;

const ownFlags = {
  prompt: texts,
  scorer: texts,
  "ignore-case": toggle,
  rubric: text,
  "judge-model": text,
  "embed-model": text,
  price: texts,
  cassette: text,
  record: toggle,
  concurrency: text,
  report: text,
} as const;

/** What `eval` and `bench` share. */
export const trialFlags: typeof ownFlags & typeof sessionFlags & typeof caseFlags = {
  ...ownFlags,
  ...sessionFlags,
  ...caseFlags,
};

export type TrialValues = ReturnType<typeof readArguments<typeof trialFlags>>["values"];

export const trialHelp: string = `  --scorer NAME       Repeatable. Default: exact.
                        exact, contains      the reply is, or holds, the expected text
                        pattern[=REGEX]      it matches this, or else the case's expected pattern
                        schema=FILE          its JSON fits a JSON Schema
                        fields               the share of the expected JSON fields that are right
                        similarity[=COSINE]  nearness to the expected text, or a pass at this; needs --embed-model
                        judge                a model's grade; needs --judge-model and --rubric
                        pairwise             a model's choice between two runs, in both orders; needs the same
  --ignore-case       Let "Yes" match "yes".
  --rubric TEXT       What a good answer is.
  --judge-model NAME  The model that judges.
  --embed-model NAME  openai/MODEL, or simulator. Embeddings are not counted against --max-usd.
  --cassette FILE     Replay recorded replies: no network, no key.
  --record            Make real calls, and replace the cassette with them.
  --concurrency N     Cases in flight at once. Default: 4.
  --report FILE       Write one self-contained HTML page, with charts and the replies side by side.
  --price NAME=IN,OUT One model's dollars a million tokens. Repeatable. The two price flags below cover every model.
${caseHelp}
${sessionHelp}`;

export function fraction(flag: string, given: string): number {
  const value = Number(given);
  if (given.trim() !== "" && value >= 0 && value <= 1) return value;
  throw new UsageError(`--${flag} must be a number from 0 to 1, not "${given}".`);
}

/** Reads each --price, for the models that are in use. */
export function pricesOf(given: readonly string[], names: readonly string[]): Prices {
  return Object.fromEntries(
    given.map((price) => {
      const [, name = "", input, output] = /^([^=]+)=([^,]+),([^,]+)$/.exec(price) ?? [];
      if (!names.includes(name)) {
        throw new UsageError(`--price must name a model in use, as in ${names[0]}=1,5, not "${price}".`);
      }
      const id = isSimulated(name) ? name : name.slice(name.indexOf("/") + 1);
      return [id, { input: nonNegativeNumber("price", input), output: nonNegativeNumber("price", output) }];
    }),
  );
}
