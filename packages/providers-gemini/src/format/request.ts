import type { ChatRequest } from "@llayer/core";
import { isRecord } from "@llayer/core/kit";
import { asList, asNumber, asRecord, asString } from "@llayer/stream-normalizer";
import {
  type Fields,
  given,
  isCount,
  isEmpty,
  merge,
  numberSetting,
  type RequestTable,
  type Route,
  readEmbedding,
  readSettings,
  refuse,
  stopSetting,
  storedNames,
  valueAt,
  without,
  writeEmbedding,
  writeSettings,
} from "@llayer/stream-normalizer/format";
import { asSpelt, inCamelCase } from "./key-case.js";
import { formatName, marks } from "./marks.js";
import { jsonSchemaOf, readToolGroups, writeToolGroups } from "./tools.js";
import { pairing, readTurn, writeTurns } from "./turns.js";

const config = (...names: string[]): string[] => names.map((name) => `generationConfig.${name}`);
const calling = "toolConfig.functionCallingConfig";
const streamsArguments = `${calling}.streamFunctionCallArguments`;
const modes = new Map<unknown, "auto" | "none" | "required">([
  ["AUTO", "auto"],
  ["VALIDATED", "auto"],
  ["NONE", "none"],
  ["ANY", "required"],
]);
const formatPaths = config("responseMimeType", "responseJsonSchema", "responseSchema");
const thinkingPaths = config("thinkingConfig.thinkingBudget", "thinkingConfig.thinkingLevel");
const knownPaths = [
  ...[
    "systemInstruction",
    "cachedContent",
    "generationConfig",
    "toolConfig",
    calling,
    `${calling}.allowedFunctionNames`,
    streamsArguments,
  ],
  ...config(
    "maxOutputTokens",
    "topP",
    "stopSequences",
    "candidateCount",
    "responseModalities",
    "responseLogprobs",
    "thinkingConfig",
  ),
  ...formatPaths,
  ...thinkingPaths,
];
const embeddedTexts = [
  "content.parts.*.text",
  "title",
  "requests.*.content.parts.*.text",
  "requests.*.title",
  "instances.*.content",
  "instances.*.title",
  "instances.*.text",
];

export const table: RequestTable = {
  settings: {
    maxTokens: numberSetting(config("maxOutputTokens"), isCount),
    temperature: numberSetting(config("temperature")),
    topP: numberSetting(config("topP")),
    seed: numberSetting(config("seed"), Number.isSafeInteger),
    stop: stopSetting("generationConfig.stopSequences"),
    toolChoice: {
      paths: [calling],
      read(body) {
        const { mode, allowedFunctionNames } = asRecord(valueAt(body, calling.split(".")));
        const [name, ...others] = asList(allowedFunctionNames);
        const choice = modes.get(asString(mode)?.toUpperCase());
        return choice === "required" && typeof name === "string" && others.length === 0 ? { name } : choice;
      },
      write(choice) {
        const named = typeof choice === "object" ? { allowedFunctionNames: [choice.name] } : undefined;
        const mode = choice === "auto" || choice === "none" ? choice.toUpperCase() : "ANY";
        return { toolConfig: { functionCallingConfig: { mode, ...named } } };
      },
    },
    responseFormat: {
      paths: formatPaths,
      read({ generationConfig }) {
        const { responseMimeType, responseJsonSchema, responseSchema } = asRecord(generationConfig);
        const schema = isRecord(responseJsonSchema)
          ? responseJsonSchema
          : isRecord(responseSchema)
            ? jsonSchemaOf(responseSchema)
            : undefined;
        return responseMimeType === "application/json" ? { type: "json", ...(schema && { schema }) } : undefined;
      },
      write: ({ schema }) => ({
        generationConfig: { responseMimeType: "application/json", responseJsonSchema: schema },
      }),
    },
    reasoning: {
      paths: thinkingPaths,
      read({ generationConfig }) {
        const { thinkingBudget, thinkingLevel } = asRecord(asRecord(generationConfig).thinkingConfig);
        const budget = asNumber(thinkingBudget);
        if (typeof thinkingLevel === "string") return { effort: thinkingLevel.toLowerCase() };
        return budget === undefined
          ? undefined
          : budget === 0
            ? { effort: "none" }
            : given({ maxTokens: budget > 0 ? budget : undefined });
      },
      write({ effort, maxTokens }) {
        const thinkingBudget = effort === "none" ? 0 : maxTokens;
        const thinkingConfig =
          thinkingBudget === undefined ? given({ thinkingLevel: effort?.toUpperCase() }) : { thinkingBudget };
        return isEmpty(thinkingConfig) ? {} : { generationConfig: { thinkingConfig } };
      },
    },
  },
  defaults: {
    "generationConfig.candidateCount": [1],
    "generationConfig.responseModalities": [["TEXT"]],
    "generationConfig.responseMimeType": ["text/plain"],
    "generationConfig.responseLogprobs": [false],
  },
  // Vertex counts the tokens of `instances`, and the other is left over where a body has both spellings.
  texts: ["instances", "system_instruction"],
  needs: config("candidateCount", "responseModalities", "responseLogprobs"),
  stored: ["cachedContent"],
};

export function readRequest(whole: Fields, { model, purpose }: Route): ChatRequest {
  if (purpose === "embed") return readEmbedding(formatName, whole, model, embeddedTexts);
  // A count may wrap a whole request.
  const wrapper = ["generateContentRequest", "generate_content_request"].find((key) => isRecord(whole[key]));
  const beside = ["contents", "systemInstruction", ...(table.texts ?? [])].find((key) => !isEmpty(whole[key]));
  if (wrapper && beside) refuse(beside, `cannot be given beside ${wrapper}`);
  const { fields: body, snake } = inCamelCase(wrapper ? asRecord(whole[wrapper]) : whole, knownPaths);
  const { contents, systemInstruction: system } = body;
  if (contents != null && typeof contents !== "object") refuse("contents", "is not valid: expected a list");
  const ids = pairing();
  const turns = isRecord(contents) ? [contents] : asList(contents);
  const messages = [
    ...(system == null ? [] : readTurn(system, "systemInstruction", ids, "system")),
    ...turns.flatMap((turn, at) => readTurn(turn, `contents[${at}]`, ids)),
  ];
  const { tools, groups, needs, snake: groupsSnake } = readToolGroups(body.tools);
  const taken = [
    turns.length > 0 ? "contents" : "",
    system == null ? "" : "systemInstruction",
    groups.length > 0 ? "tools" : "",
  ];
  const { common, mark } = readSettings(table, without(body, taken), model);
  const choices = Number(asRecord(body.generationConfig).candidateCount);
  const request: ChatRequest = {
    ...given({ model, tools, purpose }),
    messages,
    ...common,
    native: { format: formatName, ...mark },
  };
  const isHosted = needs.length > 0;
  return marks.add(request, {
    settings: isHosted ? { ...mark.settings, tools: groups } : mark.settings,
    spelling: {
      snake,
      groupsSnake: groupsSnake.flat().length > 0 ? groupsSnake : undefined,
      groups: isHosted ? undefined : groups,
      wrapper: wrapper && [wrapper, without(whole, [wrapper])],
      ones: ["contents", "tools"].filter((key) => isRecord(body[key])),
    },
    needs,
    stored: storedNames(groups, "tools"),
    unjudged: valueAt(body, streamsArguments.split(".")) === true ? [streamsArguments] : undefined,
    choices: choices > 1 ? Math.ceil(choices) : undefined,
  });
}

export function writeRequest(request: ChatRequest): Fields {
  if (request.purpose === "embed") return writeEmbedding(request);
  const mark = marks.of(request);
  const { snake, groupsSnake, groups = mark?.settings?.tools, wrapper, ones } = mark?.spelling ?? {};
  const listOf = (key: string, list: readonly unknown[]): unknown =>
    list.length === 1 && asList(ones).includes(key) ? list[0] : list.length > 0 ? list : undefined;
  const body = asSpelt(
    {
      ...writeSettings(table, request, mark),
      ...merge({
        systemInstruction: writeTurns(request.messages.filter(({ role }) => role === "system"))[0],
        contents: listOf("contents", writeTurns(request.messages.filter(({ role }) => role !== "system"))),
        tools: listOf("tools", writeToolGroups(request.tools ?? [], groups, groupsSnake)),
      }),
    },
    snake,
  );
  const [key, beside] = asList(wrapper);
  return typeof key === "string" ? { ...asRecord(beside), [key]: body } : body;
}
