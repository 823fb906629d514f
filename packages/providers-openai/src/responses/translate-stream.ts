import {
  emptySeal,
  frameText,
  freeFormInput,
  newId,
  type SegmentWriter,
  sealOf,
  typedFrame,
} from "@llayer/stream-normalizer/format";
import { errorBody } from "../format/errors.js";
import { callItem, endingOf, messageItem, outputText, reasoningItem, summaryText } from "./translate.js";

/** Text and reasoning go through the same steps under different names. */
const prose = {
  text: {
    idPrefix: "msg",
    partEvent: "content_part",
    textEvent: "output_text",
    place: { content_index: 0 },
    textFields: { logprobs: [] },
    part: outputText,
    item: (id: string, parts: object[]): object =>
      messageItem(id, parts, parts.length > 0 ? "completed" : "in_progress"),
  },
  reasoning: {
    idPrefix: "rs",
    partEvent: "reasoning_summary_part",
    textEvent: "reasoning_summary_text",
    place: { summary_index: 0 },
    textFields: {},
    part: summaryText,
    item: (id: string, parts: object[]): object => reasoningItem(id, parts, emptySeal),
  },
};

export function responseEvents(
  response: object,
  showsReasoning: boolean,
  freeForm: ReadonlySet<string>,
): SegmentWriter {
  const output: object[] = [];
  let sequence = 0;
  let id = "";
  let text = "";

  const send = (type: string, fields: object): string =>
    frameText(typedFrame(type, { sequence_number: sequence++, ...fields }));
  const inItem = (step: string, fields: object): string =>
    send(`response.${step}`, { item_id: id, output_index: output.length, ...fields });
  const added = (item: object): string => send("response.output_item.added", { output_index: output.length, item });
  const done = (item: object): string =>
    send("response.output_item.done", { output_index: output.push(item) - 1, item });

  return {
    start: () => send("response.created", { response }) + send("response.in_progress", { response }),
    open(kind) {
      const { idPrefix, item, partEvent, place, part } = prose[kind];
      id = newId(idPrefix);
      text = "";
      return added(item(id, [])) + inItem(`${partEvent}.added`, { ...place, part: part("") });
    },
    extend(kind, delta) {
      const { textEvent, place, textFields } = prose[kind];
      text += delta;
      return inItem(`${textEvent}.delta`, { ...place, delta, ...textFields });
    },
    close(kind) {
      const { item, partEvent, textEvent, place, textFields, part } = prose[kind];
      return (
        inItem(`${textEvent}.done`, { ...place, text, ...textFields }) +
        inItem(`${partEvent}.done`, { ...place, part: part(text) }) +
        done(item(id, [part(text)]))
      );
    },
    call(call) {
      const input = freeForm.has(call.name) ? freeFormInput(call.arguments) : undefined;
      const step = input === undefined ? "function_call_arguments" : "custom_tool_call_input";
      id = newId(input === undefined ? "fc" : "ctc");
      return (
        added(callItem(id, { ...call, arguments: "" }, "in_progress")) +
        inItem(`${step}.delta`, { delta: input ?? call.arguments }) +
        inItem(`${step}.done`, input === undefined ? { name: call.name, arguments: call.arguments } : { input }) +
        done(callItem(id, call))
      );
    },
    finish(result) {
      const seal = showsReasoning ? sealOf(result.parts) : undefined;
      id = newId("rs");
      const sealing = seal ? added(reasoningItem(id, [])) + done(reasoningItem(id, [], seal)) : "";
      const ending = endingOf(result);
      return sealing + send(`response.${ending.status}`, { response: { ...response, ...ending, output } });
    },
    fail(failure) {
      const { code, message, param = null } = failure;
      // Flat as documented, and nested too, because only that makes the official SDK throw.
      const error = send("error", { code, message, param, ...errorBody(failure) });
      return (
        error +
        send("response.failed", { response: { ...response, status: "failed", error: { code, message }, output } })
      );
    },
  };
}
