import { bareModel } from "./service.js";

export type Level = "minimal" | "low" | "medium" | "high" | "xhigh";

export interface BudgetRange {
  readonly min: number;
  readonly max: number;
  readonly canBeOff: boolean;
}

/** What a model takes, as far as its id shows. */
export interface Traits {
  readonly thinking: { readonly levels: readonly Level[] } | { readonly budget: BudgetRange } | undefined;
  readonly needsSignatures: boolean;
  readonly takesJsonWithTools: boolean;
  readonly takesSampling: boolean;
  readonly takesPrefill: boolean;
}

export function traitsOf(model: string): Traits {
  const id = bareModel(model).toLowerCase();
  const [, major, minor] = /^gemini-(\d+)(?:\.(\d+))?(?:-|$)/.exec(id) ?? [];
  // An alias such as "gemini-flash-latest" is taken for Gemini 3.0, of which nothing is refused beforehand.
  const version = major ? Number(major) * 100 + Number(minor ?? 0) : id.startsWith("gemma") ? 0 : 300;
  const isStrict = version >= 306 || (version === 305 && id.includes("flash-lite"));
  return {
    thinking: thinkingOf(id, version),
    needsSignatures: version >= 300,
    takesJsonWithTools: version >= 300,
    takesSampling: !isStrict,
    takesPrefill: !isStrict,
  };
}

/** `version` is 305 for Gemini 3.5. */
function thinkingOf(id: string, version: number): Traits["thinking"] {
  if (version < 205 || /-(image|tts)\b/.test(id)) return undefined;
  if (version >= 300) return { levels: levelsOf(id, version) };
  if (id.includes("-pro")) return { budget: { min: 128, max: 32_768, canBeOff: false } };
  return { budget: { min: id.includes("-lite") ? 512 : 1, max: 24_576, canBeOff: true } };
}

function levelsOf(id: string, version: number): readonly Level[] {
  if (id.startsWith("gemini-3-pro")) return ["low", "high"];
  if (id.includes("-hydrogen")) return ["low", "medium", "high", "xhigh"];
  const hasMinimal = id.includes("-neon") || (version < 307 && /^gemini-3.*-flash/.test(id));
  return hasMinimal ? ["minimal", "low", "medium", "high"] : ["low", "medium", "high"];
}
