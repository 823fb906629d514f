import type { Message } from "@llayer/core";
import { isRecord } from "@llayer/core/kit";
import type { Liquid } from "liquidjs";
import { markCached } from "../cache-prefix.js";
import type { Values } from "../variables.js";
import { renderContent, withPlainErrors } from "./liquid.js";
import type { MessageSlot, MessageTemplate } from "./sections.js";

export interface Renderer {
  /** The variables that it reads. */
  readonly reads: readonly string[];
  /** `given` is what the caller passed, and `checked` what the schema made of it. */
  render(checked: Values, given: Values): readonly Message[] | Promise<readonly Message[]>;
}

export function messageRenderer(owner: string, engine: Liquid, { role, content, cache }: MessageTemplate): Renderer {
  const templates = withPlainErrors(owner, () => engine.parse(content));
  return {
    reads: withPlainErrors(owner, () => engine.globalVariablesSync(templates)),
    render(values) {
      const rendered = withPlainErrors(owner, () => renderContent(engine, templates, values));
      const isText = typeof rendered === "string";
      if (!isText && role !== "user") throw new TypeError(`${owner}: {% image %} belongs in a user message.`);
      // Providers refuse a blank message, and this is how a template makes one conditional.
      if (isText && rendered.trim() === "") return [];
      return [cache ? markCached({ role, content: rendered }) : { role, content: rendered }];
    },
  };
}

function isTurn(value: unknown): value is Message {
  if (!isRecord(value) || !(typeof value.content === "string" || Array.isArray(value.content))) return false;
  return value.role === "tool"
    ? typeof value.toolCallId === "string"
    : value.role === "user" || value.role === "assistant";
}

/** A history often comes from a browser, so it may not hold a system message. */
export function slotRenderer(owner: string, { messages: name }: MessageSlot, isOptional: boolean): Renderer {
  return {
    reads: [],
    render(checked, given) {
      // A schema that does not mention the slot may have stripped it.
      const messages = checked[name] ?? given[name] ?? (isOptional ? [] : undefined);
      if (messages === undefined) throw new TypeError(`${owner}: variable "${name}": missing.`);
      if (Array.isArray(messages) && messages.every(isTurn)) return messages;
      throw new TypeError(`${owner}: variable "${name}": must be a list of user, assistant and tool messages.`);
    },
  };
}
