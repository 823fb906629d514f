import type { Encoding } from "./encodings.js";
import type { ImageSize } from "./image-size.js";

/** How a group of models counts its input. docs/token-counts.md says which numbers are facts and which are margins. */
export interface Family {
  readonly encoding: Encoding;
  /** What the encoding's count is multiplied by. Absent where the encoding is the model's own. */
  readonly textMargin?: number;
  /** What the provider adds: to every request, and where it has tools, a response format or reasoning. */
  readonly preamble: Readonly<Record<"request" | "tools" | "format" | "reasoning", number>>;
  readonly perMessage: number;
  /** For each tool, tool call and tool result. */
  readonly perToolItem: number;
  /** The most that an image can cost, where its size is unknown. */
  image(size: ImageSize | undefined): number;
}

function cells({ width, height }: ImageSize, side: number, scale = 1): number {
  return Math.ceil(Math.round(width * scale) / side) * Math.ceil(Math.round(height * scale) / side);
}

/** The image is shrunk to fit 2,048 pixels, then to 768 on its short side, and cut into at most 8 tiles. */
function tiled(base: number, perTile: number): Family["image"] {
  return (size) => {
    if (!size) return base + perTile * 8;
    const { width, height } = size;
    const scale = Math.min(1, 2_048 / Math.max(width, height), 768 / Math.min(width, height));
    return base + perTile * Math.max(1, cells(size, 512, scale));
  };
}

/** Patches of 32 pixels, at most 1,536, times the largest of the models' multipliers. */
function patched(size: ImageSize | undefined): number {
  return Math.ceil(2.46 * Math.min(1_536, size ? cells(size, 32) : 1_536));
}

/** Patches of 28 pixels. */
function byArea(size: ImageSize | undefined): number {
  return Math.min(4_800, size ? cells(size, 28) + 10 : 4_800);
}

const openai: Family = {
  encoding: "o200k_base",
  preamble: { request: 3, tools: 20, format: 20, reasoning: 0 },
  perMessage: 4,
  perToolItem: 8,
  image: (size) => Math.max(patched(size), tiled(85, 170)(size)),
};
const openaiTiled: Family = { ...openai, image: tiled(85, 170) };

const unknown: Family = {
  encoding: "o200k_base",
  textMargin: 1.6,
  preamble: { request: 100, tools: 1_000, format: 200, reasoning: 100 },
  perMessage: 8,
  perToolItem: 30,
  image: (size) => Math.max(1_600, byArea(size)),
};

// The first match wins. A name may follow a host's prefix: "openai/gpt-4o", "ft:gpt-4o", "us.anthropic.claude-...".
const families: readonly (readonly [RegExp, Family])[] = [
  [/\bgpt-oss/i, { ...unknown, textMargin: undefined, preamble: { ...unknown.preamble, tools: 200 } }],
  [/\bgpt-4o-mini/i, { ...openai, image: tiled(2_833, 5_667) }],
  [/\bgpt-4\.1-(mini|nano)/i, openai],
  [/\b(chat)?gpt-4(o|\.\d)/i, openaiTiled],
  [/\bgpt-(4|3\.?5)\b|\btext-embedding-(3|ada)\b/i, { ...openaiTiled, encoding: "cl100k_base" }],
  [/\bgpt-[5-9]\b|(^|[/:])(o[1-9]|codex)\b/i, openai],
  [/\bclaude/i, { ...unknown, preamble: { request: 10, tools: 700, format: 200, reasoning: 100 }, image: byArea }],
  [
    /\bgemini/i,
    {
      ...unknown,
      textMargin: 1.25,
      preamble: { request: 10, tools: 20, format: 20, reasoning: 0 },
      image: (size) => Math.min(4_800, Math.max(1_120, size ? 258 * cells(size, 768) : 4_800)),
    },
  ],
];

export function familyOf(model = ""): Family {
  return families.find(([name]) => name.test(model))?.[1] ?? unknown;
}
