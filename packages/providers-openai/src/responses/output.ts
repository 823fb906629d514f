import { asList, asRecord, asString, type ReplyWriter } from "@llayer/stream-normalizer";
import { keepOwnId } from "../own-id.js";
import { itemIndex } from "./item-index.js";
import { keepRemainders } from "./remainders.js";

type Fields = Readonly<Record<string, unknown>>;

/** How far one output item has been written. */
interface Progress {
  length: number;
  isDone: boolean;
  /** Of reasoning: which of its two texts is read, and the section that was written last. */
  channel?: "summary" | "content";
  section?: unknown;
}

/** Writes a response's output items, each as one part. Whole items add only what their deltas have not. */
interface Output {
  indexOf(event: Fields): number;
  text(event: Fields): void;
  reasoning(event: Fields, channel: "summary" | "content"): void;
  toolArguments(event: Fields): void;
  open(item: Fields, index: number): void;
  close(item: Fields, index: number): void;
  /** Closes the final list's items that are still open, and writes the provider data. */
  settle(items: readonly unknown[]): void;
  hasRefusal: boolean;
  /** The items that are no part of the reply, such as the calls of hosted tools. */
  readonly hostedItems: readonly unknown[];
}

const sectionBreak = "\n\n";

export function writeOutput(reply: ReplyWriter): Output {
  const progress = new Map<number, Progress>();
  const { ofEvent: indexOf, ofItem } = itemIndex();
  const extras = { annotations: [] as unknown[], logprobs: [] as unknown[], items: [] as unknown[] };

  const closed = new Map<number, Fields>();

  function progressAt(index: number): Progress {
    let known = progress.get(index);
    if (!known) {
      known = { length: 0, isDone: false };
      progress.set(index, known);
    }
    return known;
  }

  function deltaOf(event: Fields): string {
    const delta = asString(event.delta) ?? "";
    progressAt(indexOf(event)).length += delta.length;
    return delta;
  }

  function closeMessage(item: Fields, index: number, written: number): void {
    const content = asList(item.content).map(asRecord);
    const text = content.map((part) => asString(part.text) ?? asString(part.refusal) ?? "").join("");
    reply.text(text.slice(written), index);
    if (text !== "" && typeof item.phase === "string") reply.opaque("text", index, { phase: item.phase });
    for (const part of content) {
      if (part.type === "refusal") output.hasRefusal = true;
      for (const annotation of asList(part.annotations)) extras.annotations.push(annotation);
      for (const logprob of asList(part.logprobs)) extras.logprobs.push(logprob);
    }
  }

  function closeReasoning(item: Fields, index: number, state: Progress): void {
    const channel = state.channel ?? (joinSections(item.content) === "" ? "summary" : "content");
    reply.reasoning(joinSections(item[channel]).slice(state.length), index);
    if (channel === "content") reply.opaque("reasoning", index, { isFullText: true });
    if (item.encrypted_content) reply.opaque("reasoning", index, { encryptedContent: item.encrypted_content });
  }

  const output: Output = {
    indexOf,
    hasRefusal: false,
    hostedItems: extras.items,
    text: (event) => reply.text(deltaOf(event), indexOf(event)),
    toolArguments: (event) => reply.toolCall(indexOf(event), { arguments: deltaOf(event) }),
    reasoning(event, channel) {
      const state = progressAt(indexOf(event));
      const delta = asString(event.delta);
      if (!delta) return;
      state.channel ??= channel;
      if (state.channel !== channel) return;
      const section = event.summary_index ?? event.content_index;
      const text = state.length > 0 && section !== state.section ? sectionBreak + delta : delta;
      state.section = section;
      state.length += text.length;
      reply.reasoning(text, indexOf(event));
    },
    open(item, index) {
      // This holds the part's place, as some hosts close reasoning only after the answer that follows it.
      if (item.type === "reasoning") reply.opaque("reasoning", index, {});
      if (item.type !== "function_call") return;
      reply.toolCall(index, { id: asString(item.call_id), name: asString(item.name) });
      keepOwnId(reply, index, asString(item.call_id));
    },
    close(item, index) {
      const state = progressAt(index);
      if (state.isDone) return;
      state.isDone = true;
      closed.set(index, item);
      output.open(item, index);
      if (item.type === "message") closeMessage(item, index, state.length);
      else if (item.type === "reasoning") closeReasoning(item, index, state);
      else if (item.type === "function_call") {
        reply.toolCall(index, { arguments: asString(item.arguments)?.slice(state.length) });
      } else if (item.type === "image_generation_call" && typeof item.result === "string") {
        const mediaType = `image/${asString(item.output_format) ?? "png"}`;
        reply.media({ type: "image", url: `data:${mediaType};base64,${item.result}`, mediaType });
      } else extras.items.push(item);
    },
    settle(items) {
      for (const [at, item] of items.map(asRecord).entries()) output.close(item, ofItem(item, at));
      keepRemainders(reply, closed, new Set(extras.items));
      for (const [name, list] of Object.entries(extras)) if (list.length > 0) reply.providerData(name, list);
    },
  };
  return output;
}

function joinSections(sections: unknown): string {
  return asList(sections)
    .map((section) => asString(asRecord(section).text))
    .filter(Boolean)
    .join(sectionBreak);
}
