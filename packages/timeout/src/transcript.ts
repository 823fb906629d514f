import {
  type Completion,
  type CompletionFields,
  completion,
  type Part,
  type StreamEvent,
  type Usage,
} from "@llayer/core";

/** The output since the last `reset` or `step`, kept for an error's `partial`. */
interface Transcript {
  add(event: StreamEvent): void;
  partial(fields: CompletionFields): Completion | undefined;
}

export function transcript(): Transcript {
  let parts: Part[] = [];
  let growing: { type: "text" | "reasoning"; text: string } | undefined;
  let usage: Usage | undefined;
  return {
    add(event) {
      if (event.type === "text" || event.type === "reasoning") {
        if (growing?.type === event.type) growing.text += event.text;
        else if (event.text !== "") {
          growing = { type: event.type, text: event.text };
          parts.push(growing);
        }
      } else if (event.type === "tool-call") {
        growing = undefined;
        parts.push({ type: "tool-call", id: event.id, name: event.name, arguments: event.arguments });
      } else if (event.type === "usage") {
        usage = event.usage;
      } else if (event.type === "reset" || event.type === "step") {
        parts = [];
        growing = usage = undefined;
      }
    },
    partial: (fields) =>
      parts.length > 0 ? completion(parts, { ...fields, finishReason: "other", ...(usage && { usage }) }) : undefined,
  };
}
