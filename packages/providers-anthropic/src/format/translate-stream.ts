import { emptySeal, frameText, type SegmentWriter, sealOf, typedFrame } from "@llayer/stream-normalizer/format";
import { emptyMessage, errorBody, sealBlock, stopOf, toolUse, usageBody } from "./translate.js";

export function messageEvents(model: string): SegmentWriter {
  let index = -1;
  const send = (type: string, fields?: object): string => frameText(typedFrame(type, fields));
  const start = (block: object): string => send("content_block_start", { index: ++index, content_block: block });
  const extend = (delta: object): string => send("content_block_delta", { index, delta });
  const stop = (): string => send("content_block_stop", { index });

  return {
    start: () => send("message_start", { message: emptyMessage(model) }),
    open: (kind) =>
      start(kind === "text" ? { type: "text", text: "" } : { type: "thinking", thinking: "", signature: "" }),
    extend: (kind, text) =>
      extend(kind === "text" ? { type: "text_delta", text } : { type: "thinking_delta", thinking: text }),
    close: (kind) => (kind === "text" ? "" : extend({ type: "signature_delta", signature: emptySeal })) + stop(),
    call: (call) =>
      start(toolUse(call, {})) + extend({ type: "input_json_delta", partial_json: call.arguments }) + stop(),
    finish(result) {
      const seal = sealOf(result.parts);
      const ending = send("message_delta", { delta: stopOf(result), usage: usageBody(result.usage) });
      return (seal ? start(sealBlock(seal)) + stop() : "") + ending + send("message_stop");
    },
    fail: (failure) => send("error", errorBody(failure)),
  };
}
