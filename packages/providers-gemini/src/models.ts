// What Gemini's models take. `npm run compare-models` checks these tables against their sources.
import { bareModel } from "./service.js";

export type Level = "minimal" | "low" | "medium" | "high" | "xhigh";

export interface BudgetRange {
  readonly min: number;
  readonly max: number;
  readonly canBeOff: boolean;
}

/** What a model takes, as far as its id shows. */
export interface Traits {
  /** Source: the model catalogue of `@ai-sdk/google`. */
  readonly thinking?: { readonly levels: readonly Level[] } | { readonly budget: BudgetRange };
  /** The most tokens in one reply. Source: the model profiles of `@langchain/google-genai`. */
  readonly maxOutput?: number;
  /**
   * From Gemini 3, a call that is sent back must be signed, and JSON output can stand beside tools. Source:
   * `@ai-sdk/google`.
   */
  readonly isGemini3OrLater: boolean;
  /** A tool's media may follow its response in one content. Source: reports of the 400 that 3.6 and later give. */
  readonly takesMediaBesideResponse?: boolean;
  /** It ignores sampling settings, and refuses a final model turn. Source: pydantic-ai's `profiles/google.py`. */
  readonly isStrict: boolean;
}

const gemini2: Traits = { isGemini3OrLater: false, isStrict: false, takesMediaBesideResponse: true };
const gemini3: Traits = { ...gemini2, isGemini3OrLater: true, maxOutput: 65_536 };
const gemini4: Traits = { isGemini3OrLater: true, isStrict: true };
const gemini36: Traits = { ...gemini4, maxOutput: 65_536 };
const fromLow = { levels: ["low", "medium", "high"] } as const;
const fromMinimal = { levels: ["minimal", ...fromLow.levels] } as const;
const budgeted = (min: number, max: number, canBeOff: boolean): Traits => ({
  ...gemini2,
  maxOutput: 65_536,
  thinking: { budget: { min, max, canBeOff } },
});

/** The first match wins. The last rows are open-ended, so an unknown model gets what the newest of its family gets. */
const models: readonly (readonly [RegExp, Traits])[] = [
  [/^gemma/, gemini2],
  [/^gemini-2\.5.*-image/, { ...gemini2, maxOutput: 32_768 }],
  [/^gemini-2\.5.*-tts/, { ...gemini2, maxOutput: 16_000 }],
  [/^gemini-2\.5-pro/, budgeted(128, 32_768, false)],
  // The least budget of Flash-Lite is from Google's guide to thinking.
  [/^gemini-2\.5.*-lite/, budgeted(512, 24_576, true)],
  [/^gemini-2\.5/, budgeted(1, 24_576, true)],
  [/^gemini-[12]\b/, { ...gemini2, maxOutput: 8_192 }],
  [/nano-banana-\d/, { ...gemini3, thinking: { levels: ["minimal", "medium", "high"] } }],
  [/-flash(-lite)?-image/, { ...gemini3, thinking: { levels: ["minimal", "high"] } }],
  [/-(image|tts)\b|nano-banana/, gemini3],
  // No source was found that gives this one "medium" for certain.
  [/^gemini-3-pro/, { ...gemini3, maxOutput: 64_000, thinking: { levels: ["low", "high"] } }],
  [/^gemini-3\.(5-flash-lite|6-flash)/, { ...gemini36, thinking: fromMinimal }],
  [/^gemini-3(\.[0-5])?-flash/, { ...gemini3, thinking: fromMinimal }],
  [/^gemini-3(\.[0-5])?(-|$)/, { ...gemini3, thinking: fromLow }],
  [/^gemini-3\./, { ...gemini36, thinking: fromLow }],
  [/^gemini-[\d.]+-(hydrogen|neon)/, { ...gemini4, thinking: { levels: [...fromLow.levels, "xhigh"] } }],
  [/^gemini-\d/, { ...gemini4, thinking: fromLow }],
  [/^gemini-.*-latest/, { ...gemini36, isStrict: false, thinking: fromLow }],
];

// Of a name that tells no version, nothing is refused beforehand.
const unnamed: Traits = { ...gemini4, isStrict: false, thinking: fromLow };

export function traitsOf(model: string): Traits {
  const id = bareModel(model).toLowerCase();
  return models.find(([pattern]) => pattern.test(id))?.[1] ?? unnamed;
}
