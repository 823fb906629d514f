import { messageCounter, tokenCeiling } from "../count/index.js";
import type { Turn } from "./transcript.js";

export interface HistoryWindow {
  readonly maxTurns: number;
  readonly maxTokens: number;
  readonly model: string | undefined;
}

/** How many of the oldest turns lie outside the window, scaled by `share`. The last turn never does. */
export async function overflow(turns: readonly Turn[], window: HistoryWindow, share: number): Promise<number> {
  const { maxTurns, maxTokens, model } = window;
  const outside = Math.max(0, turns.length - Math.ceil(maxTurns * share));
  let room = maxTokens * share;
  if (!Number.isFinite(room) || tokenCeiling({ model, messages: turns.flatMap((turn) => turn.messages) }) <= room) {
    return outside;
  }
  const count = await messageCounter(model);
  for (let at = turns.length - 1; at >= outside; at--) {
    for (const message of turns[at]?.messages ?? []) room -= count(message);
    if (room < 0) return Math.min(at + 1, turns.length - 1);
  }
  return outside;
}
