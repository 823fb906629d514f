import type { ChatRequest } from "@llayer/core";

/** What a provider said of its model when it refused a request. */
export interface StatedWindow {
  /** In the provider's tokens. */
  readonly limit: number;
  /** How many of them go to one of ours. */
  readonly scale: number;
}

interface StatedWindows {
  get(model: string | undefined): StatedWindow | undefined;
  set(model: string | undefined, window: StatedWindow): void;
}

// A local server may be started again with a larger window.
const keptMs = 3_600_000;
// One odd text must not cost everyone their history.
const maxScale = 8;
const maxModels = 1_000;
const maxNameLength = 256;

export function statedWindows(): StatedWindows {
  const known = new Map<string | undefined, StatedWindow & { readonly until: number }>();
  return {
    get(model) {
      const window = known.get(model);
      return window && window.until > Date.now() ? window : undefined;
    },
    set(model, window) {
      if (model && model.length > maxNameLength) return;
      if (known.size >= maxModels) known.clear();
      known.set(model, { ...window, scale: Math.min(window.scale, maxScale), until: Date.now() + keptMs });
    },
  };
}

/** Room for input, in our tokens. Some servers take a `maxTokens` past their window, so the answer gets half at most. */
export function statedRoom({ limit, scale }: StatedWindow, answerTokens: ChatRequest["maxTokens"]): number {
  return (limit - Math.min(answerTokens ?? Math.min(4_096, limit / 4), limit / 2)) / scale;
}
