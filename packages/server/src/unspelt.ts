import type { ChatRequest, Message, Native } from "@llayer/core";
import { partsOf } from "@llayer/core/kit";
import { contentOf, isSpelling } from "@llayer/stream-normalizer/format";

interface Marked {
  readonly native?: Native;
}

/**
 * A function that is not known to end in adapters gets the same request however the client spelt it, so that its own
 * comparisons and cache keys agree. `respell` lets an adapter beneath it put the spelling back.
 */
export function withoutSpelling(marked: ChatRequest): {
  request: ChatRequest;
  respell(given: ChatRequest): ChatRequest;
} {
  const tools = marked.tools?.map(bare);
  const request = bare({ ...marked, messages: marked.messages.map(bareMessage), ...(tools && { tools }) });
  return {
    request,
    respell(given) {
      if (given === request) return marked;
      if (!Array.isArray(given?.messages)) return given;
      // Layers add and trim at the start of a conversation, so its messages are matched from the end.
      const shift = marked.messages.length - given.messages.length;
      const messages = given.messages.map((message, at) => {
        const original =
          at === 0 && message.role === "system" && shift > 0 ? marked.messages[0] : marked.messages[at + shift];
        return original && original.role === message.role ? respelt(message, original) : message;
      });
      const byName = new Map(marked.tools?.map((tool) => [tool.name, tool]));
      const named = given.tools?.map((tool) => withMark(tool, byName.get(tool.name)));
      return withMark({ ...given, messages, ...(named && { tools: named }) }, marked);
    },
  };
}

function bare<Owner extends Marked>(owner: Owner): Owner {
  if (!owner.native || !isSpelling(owner.native)) return owner;
  const { native, ...rest } = owner;
  return rest as Owner; // the mark is optional
}

function bareMessage(message: Message): Message {
  const { content } = message;
  return bare(
    typeof content === "string" || content.length === 0
      ? message
      : { ...message, content: contentOf(content.map(bare)) },
  );
}

function withMark<Owner extends Marked>(owner: Owner, original: Marked | undefined): Owner {
  return !owner.native && original?.native && isSpelling(original.native)
    ? { ...owner, native: original.native }
    : owner;
}

/** Only where the parts are still the same in number and kind. */
function respelt(message: Message, original: Message): Message {
  const [parts, before] = [partsOf(message.content), partsOf(original.content)];
  if (parts.length !== before.length || parts.some((part, at) => part.type !== before[at]?.type)) return message;
  const isSpelt = before.some((part) => part.native);
  return withMark(
    isSpelt ? { ...message, content: parts.map((part, at) => withMark(part, before[at])) } : message,
    original,
  );
}
