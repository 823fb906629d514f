import { type Complete, completion } from "@llayer/core";
import { type ScanRule, scanReply } from "@llayer/core/kit";

/** The text that a rule releases from a stream of `pieces`: all of it, and what was out before the stream ended. */
export async function scanPieces(rule: ScanRule, pieces: readonly string[]): Promise<{ all: string; early: string }> {
  let all = "";
  let early = "";
  const source: Complete = async (_request, call) => {
    for (const text of pieces) await call?.onEvent?.({ type: "text", text });
    early = all;
    return completion(pieces.join(""));
  };
  await scanReply(
    source,
    { messages: [] },
    {
      onEvent(event) {
        if (event.type === "text") all += event.text;
      },
    },
    { hides: true, rules: () => [rule] },
  );
  return { all, early };
}
