import type { ChatRequest, Message, Tool } from "@llayer/core";
import { isRecord, partsOf } from "@llayer/core/kit";
import { asList, asRecord, asString } from "@llayer/stream-normalizer";
import {
  type Fields,
  given,
  interleave,
  isCount,
  merge,
  numberSetting,
  type RequestTable,
  type Route,
  readSettings,
  readTools,
  refuse,
  stopSetting,
  storedNames,
  without,
  writeSettings,
} from "@llayer/stream-normalizer/format";
import { readCache, writeBlocks, writeCache } from "./blocks.js";
import { formatName, marks } from "./marks.js";
import { readContent, readTurn, withCacheOnLast, writeContent, writeTurns } from "./turns.js";

const leastThinkingBudget = 1_024;

export const table: RequestTable = {
  settings: {
    maxTokens: numberSetting(["max_tokens"], isCount),
    temperature: numberSetting(["temperature"]),
    topP: numberSetting(["top_p"]),
    stop: stopSetting("stop_sequences"),
    toolChoice: {
      paths: ["tool_choice"],
      read(body) {
        const { type, name } = asRecord(body.tool_choice);
        if (type === "tool") return typeof name === "string" ? { name } : undefined;
        return type === "any" ? "required" : type === "auto" || type === "none" ? type : undefined;
      },
      write: (choice) => ({
        tool_choice:
          typeof choice === "object" ? { type: "tool", ...choice } : { type: choice === "required" ? "any" : choice },
      }),
    },
    responseFormat: {
      paths: ["output_config.format", "output_format"],
      read(body) {
        const { type, schema } = asRecord(asRecord(body.output_config).format ?? body.output_format);
        return type === "json_schema" && isRecord(schema) ? { type: "json", schema } : undefined;
      },
      write: ({ schema }) => (schema ? { output_config: { format: { type: "json_schema", schema } } } : {}),
    },
    reasoning: {
      paths: ["thinking", "output_config.effort"],
      read(body) {
        const { type, budget_tokens } = asRecord(body.thinking);
        const effort = asString(asRecord(body.output_config).effort);
        if (type === "disabled") return { effort: "none" };
        const maxTokens = type === "enabled" && typeof budget_tokens === "number" ? budget_tokens : undefined;
        return type || effort ? given({ effort, maxTokens }) : undefined;
      },
      write({ effort, maxTokens }) {
        if (effort === "none") return { thinking: { type: "disabled" } };
        const thinking = maxTokens === undefined ? { type: "adaptive" } : { type: "enabled", budget_tokens: maxTokens };
        return { thinking, ...(effort && { output_config: { effort } }) };
      },
    },
  },
  defaults: { service_tier: ["auto"] },
  texts: ["context_management", "compaction"],
  needs: ["mcp_servers", "inference_geo", "compaction"],
  stored: ["container", "thread"],
};

export function readRequest(body: Fields, route: Route): ChatRequest {
  if (!Array.isArray(body.messages)) refuse("messages", "is not valid: expected a list");
  const hasSystem = body.system !== undefined && body.system !== null;
  if (hasSystem && typeof body.system !== "string" && !Array.isArray(body.system)) {
    refuse("system", "is not valid: expected a string or a list of blocks");
  }
  const system = readContent(body.system, true);
  const isSaid = hasSystem && system.content !== "";
  const messages = isSaid
    ? [marks.add<Message>({ role: "system", content: system.content }, { spelling: system.spelling })]
    : [];
  for (const [at, turn] of body.messages.entries()) messages.push(...readTurn(turn, at, messages.at(-1)));

  const { tools, hosted, places } = readTools(body.tools, readTool);
  const named = asString(body.model);
  const model = named ?? route.model;
  const taken = ["messages", named ? "model" : "", isSaid ? "system" : ""];
  // To begin a thread is a hint, and to go on with one needs what the provider has kept.
  const stored = asRecord(body.thread).type === "create" ? ["container"] : table.stored;
  const { common, mark } = readSettings(
    { ...table, stored },
    without(body, [...taken, asList(body.tools).length > 0 ? "tools" : ""]),
    model,
  );
  const request: ChatRequest = {
    ...given({ model, tools, purpose: route.purpose }),
    messages: withImpliedCache(messages, body.cache_control),
    ...common,
    native: { format: formatName, ...mark, hints: mark.hints?.filter((name) => name !== "cache_control") },
  };
  return marks.add(request, {
    settings: hosted.length > 0 ? { ...mark.settings, tools: hosted } : mark.settings,
    spelling: {
      places,
      maxTokens: common.reasoning?.maxTokens && common.maxTokens,
      isModelInPath: route.model !== undefined && !named ? true : undefined,
    },
    needs: places.map((place) => `tools[${place}].type`),
    stored: storedNames(hosted, "tools"),
    thread: isRecord(body.thread) ? { after: asString(body.thread.previous_message_id) ?? null } : undefined,
  });
}

/** A `cache_control` on the request stands for one on its last block, which is how other formats say it. */
function withImpliedCache(messages: Message[], control: unknown): Message[] {
  const last = messages.at(-1);
  const { cache } = readCache(control);
  if (!last || !cache || partsOf(last.content).at(-1)?.cache) return messages;
  const content = withCacheOnLast(last.content, cache).map((part, at, { length }) =>
    at === length - 1 ? marks.add(part, { spelling: { isCacheImplied: true } }) : part,
  );
  return [...messages.slice(0, -1), { ...last, content }];
}

function readTool(wire: Fields): Tool | undefined {
  const { type, name, description, input_schema: parameters } = wire;
  if ((type != null && type !== "custom") || typeof name !== "string" || !isRecord(parameters)) return undefined;
  const isDescribed = typeof description === "string";
  const taken = ["name", "input_schema", isDescribed ? "description" : ""];
  return {
    name,
    ...(isDescribed && { description }),
    parameters,
    ...marks.split(wire, { taken, label: "tools", isSetting: true }),
  };
}

function writeTool(tool: Tool): Fields {
  const { name, description, parameters, strict, cache } = tool;
  return marks.join(
    tool,
    {},
    { name, description, input_schema: parameters, strict, cache_control: writeCache(cache) },
  );
}

export function writeRequest(request: ChatRequest): Fields {
  const mark = marks.of(request);
  const isField = (message: Message): boolean => message.role === "system" && !marks.spelling(message).isTurn;
  const messages = request.messages.map(withoutImpliedCache);
  const system = messages.filter(isField);
  const tools = interleave((request.tools ?? []).map(writeTool), mark?.settings?.tools, mark?.spelling?.places);
  const body = merge(writeSettings(table, request, mark), {
    model: mark?.spelling?.isModelInPath ? undefined : request.model,
    system:
      system.length > 1
        ? writeBlocks(system.flatMap(({ content }) => partsOf(content)))
        : system[0] && writeContent(system[0]),
    messages: writeTurns(messages.filter((message) => !isField(message))),
    tools: tools.length > 0 ? tools : undefined,
  });
  return request.purpose ? without(body, ["max_tokens"]) : withRoomToAnswer(body, mark?.spelling?.maxTokens);
}

function withoutImpliedCache(message: Message): Message {
  const { content } = message;
  if (typeof content === "string" || !content.some((part) => marks.spelling(part).isCacheImplied)) return message;
  const parts = content.map((part) => {
    const { isCacheImplied, ...spelling } = marks.spelling(part);
    if (!isCacheImplied) return part;
    const { cache, native, ...plain } = part;
    const isMarked = native && Object.keys(spelling).length + Object.keys(native).length > 2;
    return isMarked ? { ...plain, native: { ...native, spelling } } : plain;
  });
  return { ...message, content: parts };
}

/** The API refuses a thinking budget that fills the whole output limit, which a layer may have lowered. */
function withRoomToAnswer(body: Fields, asked: unknown): Fields {
  const { max_tokens: limit, thinking } = body;
  const budget = asRecord(thinking).budget_tokens;
  if (limit === asked || typeof limit !== "number" || typeof budget !== "number" || budget < limit) return body;
  const fitting = Math.max(leastThinkingBudget, Math.floor(limit / 2));
  return {
    ...body,
    thinking: fitting < limit ? { ...asRecord(thinking), budget_tokens: fitting } : { type: "disabled" },
  };
}
