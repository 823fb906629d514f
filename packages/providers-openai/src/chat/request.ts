import type { ChatRequest, Tool } from "@llayer/core";
import { isRecord } from "@llayer/core/kit";
import { asList, asRecord, asString } from "@llayer/stream-normalizer";
import {
  type Fields,
  freeFormNames,
  freeFormParameters,
  given,
  interleave,
  isCount,
  isEmpty,
  merge,
  noParameters,
  numberSetting,
  type RequestTable,
  type Route,
  readEmbedding,
  readSettings,
  readTools,
  refuse,
  stopSetting,
  storedNames,
  without,
  writeEmbedding,
  writeSettings,
} from "@llayer/stream-normalizer/format";
import { idleChoices, readChoiceWord, readJsonFormat, writeJsonSchema } from "../format/shared-settings.js";
import { openaiModel } from "../models/openai.js";
import { formatName, marks } from "./marks.js";
import { readMessage } from "./read-message.js";
import { writeMessage } from "./write-message.js";

const outputLimit = numberSetting(["max_completion_tokens", "max_tokens"], isCount);

export const table: RequestTable = {
  settings: {
    maxTokens: {
      ...outputLimit,
      // OpenAI's reasoning models refuse the older name, and many other hosts know no other.
      write: (value, before, request) =>
        isEmpty(before) && !openaiModel(request.model ?? "")
          ? { max_tokens: value }
          : outputLimit.write(value, before, request),
    },
    temperature: numberSetting(["temperature"]),
    topP: numberSetting(["top_p"]),
    seed: numberSetting(["seed", "random_seed"], Number.isSafeInteger),
    stop: stopSetting("stop"),
    toolChoice: {
      paths: ["tool_choice"],
      read({ tool_choice: choice }) {
        const name = asString(asRecord(asRecord(choice).function ?? asRecord(choice).custom).name);
        return name === undefined ? readChoiceWord(choice) : { name };
      },
      write: (choice) => ({
        tool_choice: typeof choice === "object" ? { type: "function", function: choice } : choice,
      }),
    },
    responseFormat: {
      paths: ["response_format"],
      read: ({ response_format: format }) =>
        readJsonFormat(asRecord(format).type, asRecord(asRecord(format).json_schema)),
      write(format, before) {
        const json_schema = writeJsonSchema(format, asRecord(asRecord(before.response_format).json_schema));
        return { response_format: format.schema ? { type: "json_schema", json_schema } : { type: "json_object" } };
      },
    },
    reasoning: {
      paths: ["reasoning_effort"],
      read: ({ reasoning_effort: effort }) => (typeof effort === "string" ? { effort } : undefined),
      write: ({ effort }) => given({ reasoning_effort: effort }),
    },
  },
  defaults: {
    n: [1],
    store: [false],
    logprobs: [false],
    top_logprobs: [0],
    frequency_penalty: [0],
    presence_penalty: [0],
    parallel_tool_calls: [true],
    verbosity: ["medium"],
    service_tier: ["auto", "default"],
    modalities: [["text"]],
    response_format: [{ type: "text" }],
  },
  texts: ["prediction", "documents", "prompt", "system"],
  needs: [
    "n",
    "logprobs",
    "modalities",
    "audio",
    "functions",
    "web_search_options",
    "search_parameters",
    "plugins",
    "documents",
  ],
};

export function readRequest(body: Fields, route: Route): ChatRequest {
  const named = asString(body.model);
  const model = named ?? route.model;
  if (route.purpose === "embed")
    return readEmbedding(formatName, body, model, [
      "input",
      "input.*",
      "input.*.*",
      "input.*.text",
      "inputs",
      "inputs.*",
    ]);
  if (!Array.isArray(body.messages)) refuse("messages", "is not valid: expected a list");
  const messages = body.messages.map((message, at) =>
    isRecord(message) ? readMessage(message) : refuse(`messages[${at}]`, "is not valid: expected an object"),
  );
  const { tools, hosted, places } = readTools(body.tools, readTool);
  const taken = ["messages", named ? "model" : "", asList(body.tools).length > 0 ? "tools" : ""];
  const defaults = { ...table.defaults, ...idleChoices(body) };
  const { common, mark } = readSettings({ ...table, defaults }, without(body, taken), model);
  const request: ChatRequest = {
    ...given({ model, tools }),
    messages,
    ...common,
    native: { format: formatName, ...mark },
  };
  return marks.add(request, {
    settings: hosted.length > 0 ? { ...mark.settings, tools: hosted } : mark.settings,
    spelling: { places, isModelInPath: (model !== undefined && !named) || undefined },
    needs: places.map((place) => `tools[${place}].type`),
    stored: storedNames(hosted, "tools"),
    unjudged: isEmpty(body.functions) ? undefined : ["functions"],
    choices: Number(body.n) > 1 ? Math.ceil(Number(body.n)) : undefined,
  });
}

function readTool(wire: Fields): Tool | undefined {
  const type = wire.type === "custom" ? "custom" : "function";
  const { name, description, parameters } = asRecord(wire[type]);
  if ((wire.type != null && wire.type !== type) || typeof name !== "string") return undefined;
  const isDescribed = typeof description === "string";
  const isFreeForm = type === "custom";
  const hasSchema = !isFreeForm && isRecord(parameters);
  const { native } = marks.split(wire, {
    taken: [`${type}.name`, isDescribed ? `${type}.description` : "", hasSchema ? `${type}.parameters` : ""],
    usual: { type },
    label: "tools",
    spelling: { isFreeForm: isFreeForm || undefined, hasNoSchema: !hasSchema || undefined },
    isSetting: true,
  });
  const hints = native?.hints?.map((hint) => hint.replace(`.${type}.`, "."));
  return {
    name,
    ...(isDescribed && { description }),
    parameters: hasSchema ? parameters : isFreeForm ? freeFormParameters : noParameters,
    ...(native && { native: { ...native, ...given({ hints }) } }),
  };
}

function writeTool(tool: Tool): Fields {
  const { name, description, strict } = tool;
  const { isFreeForm, hasNoSchema } = marks.spelling(tool);
  if (isFreeForm) return marks.join(tool, { type: "custom" }, { custom: { name, description } });
  const parameters = hasNoSchema && isEmpty(tool.parameters.properties) ? undefined : tool.parameters;
  return marks.join(tool, { type: "function" }, { function: { name, description, parameters, strict } });
}

export function writeRequest(request: ChatRequest): Fields {
  if (request.purpose === "embed") return writeEmbedding(request);
  const mark = marks.of(request);
  const freeForm = freeFormNames(request.tools);
  const tools = interleave((request.tools ?? []).map(writeTool), mark?.settings?.tools, mark?.spelling?.places);
  return merge(writeSettings(table, request, mark), {
    model: mark?.spelling?.isModelInPath && request.model === mark.spelling.model ? undefined : request.model,
    messages: request.messages.map((message) => writeMessage(message, freeForm)),
    tools: tools.length > 0 ? tools : undefined,
  });
}
