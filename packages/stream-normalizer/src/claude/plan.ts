import type { ChatRequest, JsonSchema, Tool } from "@llayer/core";
import type { CheckedRequest, EncodeContext } from "../http/provider.js";
import type { Decoder } from "../reply/decoder.js";
import { withinCeiling } from "../request/ceiling.js";
import { sealing, type Target, withValidThinking } from "./binding.js";
import {
  type CacheTtl,
  type Item,
  itemsOf,
  limitBreakpoints,
  textItem,
  ttlOf,
  withPlainErrors,
  withToolsAsText,
} from "./items.js";
import { type ClaudeModel, generationOf } from "./model.js";
import { type Sampling, samplingSettings } from "./sampling.js";
import { enforceableSchema } from "./schema.js";
import { defaultMaxTokens, type ThinkingSettings, thinkingSettings } from "./thinking.js";
import { sendableTool } from "./tool-schema.js";

/** How an API that serves Claude differs from the others. */
export interface Host {
  readonly decoder: Decoder;
  /** Undefined for another maker's model. */
  readonly claude: ClaudeModel | undefined;
  /** Undefined where there is no prompt cache. */
  readonly longestCache: CacheTtl | undefined;
  /** The API has no tool choice "none", and refuses tool blocks in a request with no tools. */
  readonly needsToolsForToolBlocks?: boolean;
  /** It is false where a schema is not enforced, whatever Claude's own API does. */
  readonly enforcesSchemas?: boolean;
  /** Other makers' models take a thinking budget and any sampling, and their host may ignore a schema, as llama.cpp does. */
  readonly isOpenToOtherMakers?: boolean;
  readonly needsUserFirst?: boolean;
  readonly needsMaxTokens?: boolean;
  /** Why the API takes no sampling settings, whatever the model. */
  readonly samplingRefusal?: string;
  /** Tools and system text given in `providerOptions`, to which thinking is bound too. */
  readonly extraPreamble?: unknown;
  readonly hasHostedTools?: boolean;
}

export interface Turn {
  readonly role: "user" | "assistant";
  readonly items: Item[];
}

/** A request that the model will take, in no wire format yet. */
export interface Plan extends ThinkingSettings, Sampling {
  readonly system: readonly Item[];
  /** Roles alternate, and tool results open their turn. */
  readonly turns: readonly Turn[];
  readonly tools?: readonly Tool[];
  /** The prompt-cache breakpoint after each tool. */
  readonly toolCaches?: readonly (CacheTtl | undefined)[];
  readonly toolChoice?: ChatRequest["toolChoice"];
  /** For the provider to enforce. */
  readonly schema?: JsonSchema;
  /** For the reply to this request. */
  readonly decoder: Decoder;
}

/** Decides what is sent, and reports each setting that it leaves out or changes. */
export function planRequest(asked: CheckedRequest, host: Host, context: EncodeContext): Plan {
  const { claude } = host;
  const request = { ...asked, maxTokens: withinCeiling(asked.maxTokens, claude?.outputCeiling, context) };
  const enforcesSchemas = host.enforcesSchemas !== false && (!claude || generationOf(claude).enforcesSchema);
  const all = withPlainErrors(itemsOf(request.messages), context);
  const system = all.filter((item) => item.role === "system");
  const schema = planJson(request, enforcesSchemas, !claude && host.isOpenToOtherMakers === true, system, context);
  const isToolless = !request.tools?.length || (host.needsToolsForToolBlocks && request.toolChoice === "none");
  const tools = isToolless ? undefined : request.tools;
  const toolChoice = planToolChoice(request, claude, host.hasHostedTools, context);

  const systemText = system.map(({ part }) => "text" in part && part.text);
  const target: Target = {
    model: request.model,
    claude,
    preamble: [tools?.map(({ cache, ...tool }) => tool), systemText, host.extraPreamble],
  };
  const items = withValidThinking(conversation(all, host, isToolless === true, context), target, context);
  if (items.length === 0) context.refuse("messages must hold a user or assistant message that is not blank");
  const takesPrefill = !claude || (generationOf(claude).takesPrefill && !schema);
  if (!endsPaused(request)) settlePrefill(items, takesPrefill, context);
  const turns = turnsOf(items);
  const toolItems = (tools ?? []).map(({ cache }): Item => ({ ...textItem("system", ""), cache: ttlOf(cache) }));
  limitBreakpoints([...toolItems, ...system, ...turns.flatMap((turn) => turn.items)], host.longestCache, context);

  return {
    ...planSettings(request, host, budgetObstacle(turns, toolChoice), context),
    system,
    turns,
    tools: tools?.map((tool) => sendableTool(tool, enforcesSchemas, context)),
    toolCaches: toolItems.map(({ cache }) => cache),
    toolChoice,
    schema,
    decoder: sealing(host.decoder, items, target),
  };
}

function planSettings(
  request: ChatRequest,
  { claude, isOpenToOtherMakers, needsMaxTokens, samplingRefusal }: Host,
  obstacle: string | undefined,
  context: EncodeContext,
): ThinkingSettings & Sampling {
  const isMapped = claude !== undefined || isOpenToOtherMakers;
  if (!isMapped && request.reasoning) context.omit("reasoning", "it is mapped for Claude only; use providerOptions");
  const settings = isMapped ? thinkingSettings(request, claude, obstacle, context) : {};
  const refusal =
    claude && settings.thinking ? "the model takes no sampling settings while it thinks" : samplingRefusal;
  const maxTemperature = !claude && isOpenToOtherMakers ? Number.POSITIVE_INFINITY : 1;
  return {
    ...settings,
    ...samplingSettings(request, claude, refusal, context, maxTemperature),
    maxTokens:
      request.maxTokens ?? settings.maxTokens ?? (needsMaxTokens && isMapped ? defaultMaxTokens(claude) : undefined),
  };
}

function conversation(all: readonly Item[], host: Host, isToolless: boolean, context: EncodeContext): Item[] {
  let items = all.filter((item) => item.role !== "system");
  if (isToolless && host.needsToolsForToolBlocks && items.some(({ part }) => part.type.startsWith("tool-"))) {
    context.adjust("messages", "with no tools on offer, earlier tool calls and results are sent as text");
    items = withToolsAsText(items);
  }
  if (host.needsUserFirst && items[0]?.role === "assistant") {
    context.adjust("messages", "a conversation must open with the user, so a short user turn is put first");
    items.unshift(textItem("user", "Begin."));
  }
  return items;
}

/** Gives the schema to enforce, or else adds the wish for JSON to `system`. */
function planJson(
  { responseFormat }: ChatRequest,
  enforcesSchemas: boolean,
  mayIgnoreSchema: boolean,
  system: Item[],
  context: EncodeContext,
): JsonSchema | undefined {
  if (!responseFormat) return undefined;
  const { schema } = responseFormat;
  const enforced = schema && enforcesSchemas ? enforceableSchema(schema) : undefined;
  if (enforced && !mayIgnoreSchema) return enforced;
  const reason = enforced ? "the host may ignore a schema" : "the model cannot enforce this format";
  context.adjust("responseFormat", `${reason}, so the system prompt asks for it`);
  const shape = schema ? ` It must match this JSON Schema: ${JSON.stringify(schema)}` : "";
  system.push(textItem("system", `Answer with JSON only, with no code fence or other text.${shape}`));
  return enforced;
}

function planToolChoice(
  { tools, toolChoice }: ChatRequest,
  claude: ClaudeModel | undefined,
  hasHostedTools: boolean | undefined,
  context: EncodeContext,
): Plan["toolChoice"] {
  const hasTools = hasHostedTools || Boolean(tools?.length);
  if (!isForced(toolChoice)) return hasTools ? toolChoice : undefined;
  if (!hasTools) context.refuse("toolChoice demands a tool, but the request has no tools");
  if (claude?.takesForcedTool !== false) return toolChoice;
  context.adjust("toolChoice", 'the model cannot be forced to call a tool, so "auto" is sent');
  return "auto";
}

function isForced(choice: ChatRequest["toolChoice"]): boolean {
  return choice === "required" || typeof choice === "object";
}

function endsPaused({ messages }: ChatRequest): boolean {
  const content = messages.at(-1)?.content;
  return typeof content === "object" && content.at(-1)?.opaque?.data.paused === true;
}

function settlePrefill(items: Item[], takesPrefill: boolean, context: EncodeContext): void {
  const last = items.at(-1);
  if (last?.role !== "assistant") return;
  if (takesPrefill && last.part.type === "text") {
    // Trailing blanks are refused.
    items[items.length - 1] = { ...last, part: { ...last.part, text: last.part.text.trimEnd() } };
    return;
  }
  context.adjust("messages", "the model takes no final assistant turn here, so a user turn asks it to go on");
  items.push(textItem("user", "Continue from exactly where you stopped, without repeating anything."));
}

function turnsOf(items: readonly Item[]): Turn[] {
  const turns: Turn[] = [];
  for (const item of items) {
    const role = item.role === "assistant" ? "assistant" : "user";
    const last = turns.at(-1);
    if (last?.role === role) last.items.push(item);
    else turns.push({ role, items: [item] });
  }
  for (const turn of turns) turn.items.sort((a, b) => Number(isResult(b)) - Number(isResult(a)));
  return turns;
}

function isResult(item: Item | undefined): boolean {
  return item?.part.type === "tool-result";
}

function budgetObstacle(turns: readonly Turn[], toolChoice: Plan["toolChoice"]): string | undefined {
  if (isForced(toolChoice)) return "the model cannot think when it is forced to call a tool";
  // To the model, all that follows the user's last words is one answer, tool results included.
  const answer = turns[turns.findLastIndex((turn) => turn.role === "user" && !isResult(turn.items[0])) + 1];
  const beganUnthinking = answer !== undefined && answer.items[0]?.part.type !== "reasoning";
  return beganUnthinking ? "thinking cannot start in the middle of an answer that began without it" : undefined;
}
