import type { ChatRequest, Message, Native, Tool } from "@llayer/core";
import { isRecord, textOf } from "@llayer/core/kit";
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
  readSettings,
  readTools,
  refuse,
  storedNames,
  without,
  writeSettings,
} from "@llayer/stream-normalizer/format";
import { idleChoices, readChoiceWord, readJsonFormat, writeJsonSchema } from "../format/shared-settings.js";
import { formatName, marks } from "./marks.js";
import { readInput } from "./read-items.js";
import { writeInput } from "./write-items.js";

export const table: RequestTable = {
  settings: {
    maxTokens: numberSetting(["max_output_tokens"], isCount),
    temperature: numberSetting(["temperature"]),
    topP: numberSetting(["top_p"]),
    toolChoice: {
      paths: ["tool_choice"],
      read({ tool_choice: choice }) {
        const { type, name } = asRecord(choice);
        return (type === "function" || type === "custom") && typeof name === "string"
          ? { name }
          : readChoiceWord(choice);
      },
      write: (choice) => ({ tool_choice: typeof choice === "object" ? { type: "function", ...choice } : choice }),
    },
    responseFormat: {
      paths: ["text.format"],
      read: ({ text }) => readJsonFormat(asRecord(asRecord(text).format).type, asRecord(asRecord(text).format)),
      write(format, before) {
        const described = { ...writeJsonSchema(format, asRecord(asRecord(before.text).format)), type: "json_schema" };
        return { text: { format: format.schema ? described : { type: "json_object" } } };
      },
    },
    reasoning: {
      paths: ["reasoning.effort"],
      read: ({ reasoning }) =>
        typeof asRecord(reasoning).effort === "string" ? { effort: String(asRecord(reasoning).effort) } : undefined,
      write: ({ effort }) => (effort ? { reasoning: { effort } } : {}),
    },
  },
  defaults: {
    store: [false],
    background: [false],
    truncation: ["disabled"],
    top_logprobs: [0],
    parallel_tool_calls: [true],
    service_tier: ["auto", "default"],
    include: [["reasoning.encrypted_content"]],
    "text.format": [{ type: "text" }],
    "text.verbosity": ["medium"],
    "reasoning.summary": ["auto"],
  },
  texts: ["prompt", "instructions"],
  needs: ["top_logprobs", "instructions"],
  stored: ["previous_response_id", "conversation", "prompt", "background"],
};

export function readRequest(body: Fields, route: Route): ChatRequest {
  const { input, instructions } = body;
  if (input != null && typeof input !== "string" && !Array.isArray(input))
    refuse("input", "is not valid: expected a string or a list");
  const isInstructed = typeof instructions === "string" && instructions !== "";
  const system = isInstructed
    ? [marks.add<Message>({ role: "system", content: instructions }, { spelling: { isField: true } })]
    : [];
  const said = typeof input === "string" ? [{ role: "user", content: input } as const] : readInput(asList(input));
  const { tools, hosted, places } = readTools(body.tools, readTool);
  const model = asString(body.model);
  const taken = [
    said.length > 0 ? "input" : "",
    isInstructed ? "instructions" : "",
    model ? "model" : "",
    asList(body.tools).length > 0 ? "tools" : "",
  ];
  const defaults = { ...table.defaults, instructions: [""], ...idleChoices(body) };
  const { common, mark } = readSettings({ ...table, defaults }, without(body, taken), model);
  const request: ChatRequest = {
    ...given({ model, tools, purpose: route.purpose }),
    messages: [...system, ...said],
    // Asking for a summary is asking for reasoning, which other formats must be told.
    ...(asRecord(body.reasoning).summary ? { reasoning: {} } : {}),
    ...common,
    native: { format: formatName, ...mark },
  };
  return marks.add(request, {
    settings: hosted.length > 0 ? { ...mark.settings, tools: hosted } : mark.settings,
    spelling: { places, isInputText: typeof input === "string" || undefined },
    needs: places.map((place) => `tools[${place}].type`),
    stored: storedNames(hosted, "tools"),
    thread: threadOf(body),
  });
}

/** The API keeps a reply unless told not to. */
function threadOf({ store, conversation, previous_response_id }: Fields): Native["thread"] {
  const name = asString(conversation) ?? asString(asRecord(conversation).id);
  const after = name ?? asString(previous_response_id) ?? null;
  return store === false && after === null ? undefined : { after, ...given({ name }) };
}

function readTool(wire: Fields): Tool | undefined {
  const { type, name, description, parameters } = wire;
  if ((type !== "function" && type !== "custom") || typeof name !== "string") return undefined;
  const isDescribed = typeof description === "string";
  const isFreeForm = type === "custom";
  const hasSchema = !isFreeForm && isRecord(parameters);
  return {
    name,
    ...(isDescribed && { description }),
    parameters: hasSchema ? parameters : isFreeForm ? freeFormParameters : noParameters,
    ...marks.split(wire, {
      taken: ["type", "name", isDescribed ? "description" : "", hasSchema ? "parameters" : ""],
      label: "tools",
      spelling: { isFreeForm: isFreeForm || undefined, hasNoSchema: !hasSchema || undefined },
      isSetting: true,
    }),
  };
}

function writeTool(tool: Tool): Fields {
  const { name, description, strict } = tool;
  const { isFreeForm, hasNoSchema } = marks.spelling(tool);
  const parameters = isFreeForm || (hasNoSchema && isEmpty(tool.parameters.properties)) ? undefined : tool.parameters;
  return marks.join(tool, {}, { type: isFreeForm ? "custom" : "function", name, description, parameters, strict });
}

export function writeRequest(request: ChatRequest): Fields {
  const mark = marks.of(request);
  const isField = (message: Message): boolean => message.role === "system" && marks.spelling(message).isField === true;
  const instructions = request.messages.filter(isField).map(({ content }) => textOf(content));
  const items = writeInput(
    request.messages.filter((message) => !isField(message)),
    freeFormNames(request.tools),
  );
  const { role, content, ...more } = asRecord(items[0]);
  const isText =
    mark?.spelling?.isInputText &&
    items.length === 1 &&
    role === "user" &&
    typeof content === "string" &&
    isEmpty(more);
  const tools = interleave((request.tools ?? []).map(writeTool), mark?.settings?.tools, mark?.spelling?.places);
  const body = merge(writeSettings(table, request, mark), {
    model: request.model,
    instructions: instructions.length > 0 ? instructions.join("\n\n") : undefined,
    input: isText ? content : items.length > 0 ? items : undefined,
    tools: tools.length > 0 ? tools : undefined,
  });
  return request.purpose ? without(body, ["max_output_tokens"]) : body;
}
