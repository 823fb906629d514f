import assert from "node:assert/strict";
import { stream } from "@llayer/core";
import type { Row } from "../row.js";
import { question, streaming } from "../upstream.js";
import { wholeStack } from "../whole-stack.js";
import { watched } from "./watched.js";

/** The most chunks ever taken from the source and not yet by the reader. */
async function greatestLead(chunks: number): Promise<number> {
  const { fetch, text } = streaming(chunks);
  let sent = 0;
  let taken = 0;
  let lead = 0;
  let heard = "";
  const complete = wholeStack(
    watched(fetch, (read) => {
      sent = Math.min(read, chunks);
    }),
  );
  for await (const event of stream(complete, { messages: [{ role: "user", content: question() }] })) {
    if (event.type !== "text") continue;
    heard += event.text;
    taken++;
    // The source needs only microtasks, so in one turn of the event loop it runs as far as it is let.
    await new Promise(setImmediate);
    lead = Math.max(lead, sent - taken);
  }
  assert.equal(heard, text);
  assert.equal(taken, chunks, "The lead is counted in chunks, so each must make one event.");
  return lead;
}

export async function slowReader(): Promise<Row> {
  return {
    work: "The source's lead on a slow reader, in 20,000 chunks",
    ours: await greatestLead(20_000),
    against: "in 2,000",
    theirs: await greatestLead(2_000),
    unit: "chunks",
    goal: { atMost: 1 },
  };
}
