import { type Completion, isLlmError, type ToolCall } from "@llayer/core";
import type { Subject } from "./recording.js";
import { type Run, replay } from "./replay.js";
import { insist, insistEqual } from "./verdict.js";

const byteByByteUpTo = 4_096;

/** However the body is cut, and whether or not the call streams, the reading is the expected one. */
export async function checkReading(subject: Subject): Promise<void> {
  const size = subject.bytes.length;
  let first: Run | undefined;
  for (const isStreamed of subject.modes) {
    const cuttings = [[], subject.positions(3), subject.positions(48)];
    if (!first && size <= byteByByteUpTo) cuttings.push(Array.from({ length: size }, (_, index) => index + 1));
    for (const cuts of cuttings) {
      const run = await replay(subject, { isStreamed, cuts });
      const how = `${isStreamed ? "streamed" : "unstreamed"}, in ${cuts.length + 1} read(s)`;
      if (first) insistEqual(outcomeOf(run), outcomeOf(first), "same answer", `${how}, the outcome`);
      else checkExpected(subject, run);
      first ??= run;
      if (isStreamed) checkEvents(run, how);
      checkConduct(subject, run);
    }
  }
}

/** A reply that is cut short must never pass for a whole one. */
export async function checkTruncation(subject: Subject): Promise<void> {
  const { bytes, modes } = subject;
  const { result: whole } = await replay(subject, { isStreamed: modes[0] === true });
  if (!whole) return;
  for (const [index, length] of [0, ...subject.positions(6)].entries()) {
    const isStreamed = modes[index % modes.length] === true;
    const run = await replay(subject, { isStreamed, length, ending: index % 3 === 2 ? "reset" : "close" });
    const how = `cut off after ${length} of ${bytes.length} bytes`;
    if (run.result) insistEqual(answerOf(run.result), answerOf(whole), "truncation", `${how}, the answer`);
    else insist(isLlmError(run.error), "truncation", `${how}, it threw no LlmError but ${run.error}`, run.error);
    checkConduct(subject, run);
  }
}

/** What holds after any outcome. */
export function checkConduct(subject: Subject, run: Run): void {
  insist(run.sent.length === 1, "one request", `one call made ${run.sent.length} requests through the given fetch`);
  insist(run.openBodies === 0, "body released", "the body was neither read to its end nor cancelled");
  insistEqual(run.request, subject.request, "request unchanged", "the request");
}

function checkExpected({ recording: { expected }, mustFail }: Subject, { result, error }: Run): void {
  const check = "expected reading";
  if (mustFail) {
    insist(!result, check, "the call should fail, but it gave an answer");
    insist(isLlmError(error), check, `the call threw no LlmError but ${error}`, error);
    if (expected.kind !== undefined) insistEqual(error.kind, expected.kind, check, "the error's kind");
    return;
  }
  insist(result !== undefined, check, `the call failed with ${error}`, error);
  const actual = { ...answerOf(result), ...result.usage };
  for (const field of ["text", "toolCalls", "inputTokens", "outputTokens", "finishReason"] as const) {
    if (expected[field] !== undefined) insistEqual(actual[field], expected[field], check, field);
  }
}

function checkEvents({ result, events, lateEvents }: Run, how: string): void {
  const check = "events add up";
  insist(lateEvents === 0, check, "an event came after the call had settled");
  if (!result) return;
  const text = events.map((event) => (event.type === "text" ? event.text : "")).join("");
  insistEqual(text, result.text, check, `${how}, the text of the events`);
  const fields = (call: ToolCall): string[] => [call.id, call.name, call.arguments];
  const calls = events.flatMap((event) => (event.type === "tool-call" ? [fields(event)] : []));
  insistEqual(calls, result.toolCalls.map(fields), check, `${how}, the list of tool-call events`);
}

/** Tool-call ids are left out, since an adapter makes them up where the provider gives none. */
function answerOf({
  text,
  toolCalls,
  finishReason,
}: Completion): Record<"text" | "toolCalls" | "finishReason", unknown> {
  return { text, toolCalls: toolCalls.map((call) => ({ name: call.name, arguments: parsed(call) })), finishReason };
}

function outcomeOf({ result, error }: Run): unknown {
  if (!result) return { error: isLlmError(error) ? error.kind : String(error) };
  return { ...result, ...answerOf(result), parts: result.parts.map((part) => ({ ...part, id: undefined })) };
}

function parsed(call: ToolCall): unknown {
  try {
    return JSON.parse(call.arguments);
  } catch {
    return call.arguments;
  }
}
