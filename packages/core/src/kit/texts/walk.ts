import type { ChatRequest, Message, Part } from "../../chat.js";
import { LlmError } from "../../errors/llm-error.js";
import type { Native } from "../../native.js";
import { sourceOf, withSource } from "../message-source.js";
import { rewriteInlineText } from "./inline-text.js";
import { type Marked, rewriteRemainder } from "./remainder.js";

/** Where a text stands. */
export interface TextPlace {
  /** A setting that holds prompt text, such as a prompt's variables, counts as the user's. */
  readonly role: Message["role"];
  /** "arguments" is a tool call's JSON, "file" an inline text file, and "remainder" a value in a mark. */
  readonly kind: "text" | "reasoning" | "arguments" | "file" | "remainder";
  /** For a value in a mark, the key before it. */
  readonly key?: string;
  /** Reasoning that the provider will accept only as the model wrote it. */
  readonly isSigned?: boolean;
}

/** `undefined` leaves a reasoning part out, and empties any other text. */
type Rewrite = (text: string, place: TextPlace) => string | undefined;

/** The one walk over every text of a request, in order, remainders included. What is unchanged keeps its identity. */
export function rewriteRequest<Request extends Pick<ChatRequest, "messages" | "native">>(
  request: Request,
  rewrite: Rewrite,
): Request {
  const messages = request.messages.map((message) => {
    const rewritten = rewriteMessage(message, rewrite);
    return rewritten === message ? message : withSource(rewritten, sourceOf(message));
  });
  const isSame = messages.every((message, at) => message === request.messages[at]);
  return withMark(isSame ? request : { ...request, messages }, "user", rewrite);
}

/** The walk over one message. */
export function rewriteMessage(message: Message, rewrite: Rewrite): Message {
  const { role, content } = message;
  if (typeof content === "string") {
    const text = rewrite(content, { role, kind: "text" }) ?? "";
    return withMark(text === content ? message : { ...message, content: text }, role, rewrite);
  }
  const parts = content.map((part) => {
    const rewritten = rewritePart(part, role, rewrite);
    return rewritten && withMark(rewritten, role, rewrite);
  });
  const isSame = parts.every((part, at) => part === content[at]);
  return withMark(isSame ? message : { ...message, content: parts.filter((part) => !!part) }, role, rewrite);
}

function rewritePart(part: Part, role: Message["role"], rewrite: Rewrite): Part | undefined {
  if (part.type === "tool-call") {
    const json = rewrite(part.arguments, { role, kind: "arguments" }) ?? "{}";
    return json === part.arguments ? part : { ...part, arguments: json };
  }
  if (part.type === "text" || part.type === "reasoning") {
    const isSigned = part.type === "reasoning" && role === "assistant" && (!!part.opaque || hasSignature(part.native));
    const text = rewrite(part.text, { role, kind: part.type, isSigned });
    if (text === undefined && part.type === "reasoning") return undefined;
    return text === part.text ? part : { ...part, text: text ?? "" };
  }
  if (typeof part.url !== "string") return part;
  const url = rewriteInlineText(part, (text) => rewrite(text, { role, kind: "file" }) ?? "");
  return url === part.url ? part : { ...part, url };
}

function hasSignature(native: Native | undefined): boolean {
  return Boolean(native?.fields?.signature);
}

function withMark<Owner extends Marked>(owner: Owner, role: Message["role"], rewrite: Rewrite): Owner {
  if (!owner.native && !owner.opaque) return owner;
  return rewriteRemainder(owner, (text, key) => rewrite(text, { role, kind: "remainder", key }) ?? "");
}

/** The texts of a message that its text, reasoning and tool calls do not show: inline text files, and remainders. */
export function otherTextsOf(message: Message): string[] {
  const texts: string[] = [];
  rewriteMessage(message, (text, { kind }) => {
    if (kind === "file" || kind === "remainder") texts.push(text);
    return text;
  });
  return texts;
}

/** What a layer must read and cannot, it refuses by name. */
export function refuseUnread(layer: string, subject: { readonly native?: Native }): void {
  const [name] = subject.native?.unread ?? [];
  if (name === undefined) return;
  const kind = "parts" in subject ? "invalid-output" : "bad-request";
  throw new LlmError(kind, `${layer}: \`${name}\` is in a form that this layer cannot read.`, { code: "unreadable" });
}
