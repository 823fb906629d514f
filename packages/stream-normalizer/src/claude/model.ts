/** What one Claude model takes. */
export interface ClaudeModel {
  /** 405 for Claude 4.5. A name with no version is the newest: `Infinity`. */
  readonly version: number;
  readonly takesForcedTool: boolean;
  /** Whether its thinking blocks are valid only after the very history that led to them. */
  readonly bindsThinking: boolean;
  /** How to ask for no thinking. */
  readonly thinkingOff: "default" | "disabled" | "between_tools" | "impossible";
  /** The highest `max_tokens` that an adapter chooses by itself. */
  readonly outputCeiling: number;
}

// A minor version has at most two digits, which tells it from a date.
const modelName = /claude-(?:([a-z]+)-)?v?(\d{1,2})(?!\d)(?:[-.](\d{1,2})(?!\d))?/;

/** Reads an id of Anthropic's, or a Bedrock id or ARN. A model newer than those known is held to the strictest rules. */
export function claudeModel(id: string): ClaudeModel {
  const [, family = "", major, minor = "0"] = modelName.exec(id.toLowerCase()) ?? [];
  const version = major === undefined ? Number.POSITIVE_INFINITY : Number(major) * 100 + Number(minor);
  const isMainLine = ["opus", "sonnet", "haiku"].includes(family);
  const isStrict = version >= (isMainLine ? 505 : 501);
  const isLenientHaiku = family === "haiku" && version === 505;

  function thinkingOff(): ClaudeModel["thinkingOff"] {
    if (version < 500) return "default";
    if (family === "sonnet" && version === 505) return "between_tools";
    return isLenientHaiku || (isMainLine && !isStrict) ? "disabled" : "impossible";
  }

  return {
    version,
    takesForcedTool: !isStrict || isLenientHaiku,
    bindsThinking: isStrict,
    thinkingOff: thinkingOff(),
    outputCeiling: outputCeiling(family, version),
  };
}

function outputCeiling(family: string, version: number): number {
  if (version < 305) return 4_096;
  if (version < 307) return 8_192;
  return family === "opus" && version < 405 ? 32_000 : 64_000;
}
