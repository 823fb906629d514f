import type { ChatRequest, Message, Native, Part } from "@llayer/core";
import { typeName } from "./content.js";

/** What a request's marks hold, by what becomes of it at a target of another format. */
interface Survey {
  readonly hints: readonly string[];
  readonly needs: readonly string[];
  readonly stored: readonly string[];
  /** It has something beyond spelling: hints, needs, or a past turn's records. */
  readonly hasRemainder: boolean;
}

type Keep = (mark: Native, role: Message["role"] | undefined) => Native | undefined;

/** Changes or removes every mark. A part that only carried a block goes with it, and so does a message left empty. */
export function mapMarks(request: ChatRequest, keep: Keep): ChatRequest {
  function mapped<Owner extends { readonly native?: Native }>(owner: Owner, role?: Message["role"]): Owner {
    const native = owner.native && keep(owner.native, role);
    if (native === owner.native) return owner;
    const { native: _, ...rest } = owner;
    return (native ? { ...rest, native } : rest) as Owner; // the mark is optional
  }
  function mapMessage(message: Message): Message[] {
    const { role, content } = message;
    if (typeof content === "string" || !content.some((part) => part.native)) return [mapped(message, role)];
    const parts = content.flatMap((part): Part[] => {
      const result = mapped(part, role);
      return part.native && !result.native && "text" in part && part.text === "" && !part.opaque ? [] : [result];
    });
    return parts.length === 0 && role !== "tool" ? [] : [mapped({ ...message, content: parts }, role)];
  }
  const tools = request.tools?.map((tool) => mapped(tool));
  return mapped({ ...request, messages: request.messages.flatMap(mapMessage), ...(tools && { tools }) });
}

/** `except` names a format whose marks are not counted. */
export function survey(request: ChatRequest, except?: string): Survey {
  const found = { hints: new Set<string>(), needs: new Set<string>(), stored: new Set<string>() };
  let hasRemainder = false;
  mapMarks(request, (mark, role) => {
    if (mark.format === except) return mark;
    for (const name of ["hints", "needs", "stored"] as const)
      for (const each of mark[name] ?? []) found[name].add(each);
    if (isAsked(mark, role) && mark.block && !mark.needs) found.needs.add(typeName(mark.block));
    hasRemainder ||= !isSpelling(mark);
    return mark;
  });
  return { hints: [...found.hints], needs: [...found.needs], stored: [...found.stored], hasRemainder };
}

/** A block in the model's own turn is a record. Anywhere else it is part of the question. */
export function isAsked(mark: Native, role: Message["role"] | undefined): boolean {
  return Boolean(mark.needs || mark.stored || (mark.block && role !== "assistant" && !mark.hints));
}

/** The request would mean the same without this mark. */
export function isSpelling({ format, spelling, ...rest }: Native): boolean {
  return Object.keys(rest).length === 0;
}

export function hasMarks({ native, messages, tools }: ChatRequest): boolean {
  const isMarked = ({ native, content }: Message): boolean =>
    native !== undefined || (typeof content !== "string" && content.some((part) => part.native));
  return native !== undefined || messages.some(isMarked) || (tools?.some((tool) => tool.native) ?? false);
}
