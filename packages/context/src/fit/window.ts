export interface Window {
  /** Tokens of input and output together. */
  readonly total: number;
  /** Where the provider caps the input lower still. */
  readonly input?: number;
}

// What the providers publish and the catalogue lacks. It has no field for a cap on input.
const published: readonly (readonly [RegExp, Window])[] = [
  [/^gpt-6(\.\d)?-(astra|sol|luna)/, { total: 1_050_000, input: 922_000 }],
  [/^gpt-5\.4-mini/, { total: 400_000, input: 272_000 }],
  [/^claude-(fable-5-2|(opus|sonnet|haiku)-5-5)/, { total: 1_000_000 }],
  [/^claude-haiku-4-5/, { total: 200_000 }],
  [/^gemini-(4-(argon|hydrogen)|3\.5-flash$)/, { total: 1_048_576 }],
  [/^deepseek-(flash|v4-pro)/, { total: 1_000_000 }],
  [/^grok-4\.[67]/, { total: 500_000 }],
  [/^grok-4\.3/, { total: 1_000_000 }],
  [/^mistral-medium-latest/, { total: 262_144 }],
  [/^mistral-small-latest/, { total: 256_000 }],
  [/^gpt-oss-120b/, { total: 131_072 }],
  [/^glm-5\.2/, { total: 262_144 }],
];

const known = new Map<string, Window | undefined>();
const maxKnown = 1_000;
const maxNameLength = 256;

/** Undefined for a model that is not known. The catalogue is loaded on first need, and never updates itself. */
export async function windowOf(model: string): Promise<Window | undefined> {
  if (model.length > maxNameLength) return undefined;
  if (known.has(model)) return known.get(model);
  // Gateways write "vendor/model", and Bedrock "region.anthropic.model".
  const name = model.toLowerCase().replace(/^.*(\/|anthropic\.)/, "");
  const window = published.find(([pattern]) => pattern.test(name))?.[1] ?? (await fromCatalogue(name));
  if (known.size >= maxKnown) known.clear();
  known.set(model, window);
  return window;
}

async function fromCatalogue(name: string): Promise<Window | undefined> {
  const { calcPrice } = await import("@pydantic/genai-prices");
  const total = calcPrice({}, name)?.model.context_window;
  return total ? { total } : undefined;
}
