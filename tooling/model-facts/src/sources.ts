// What other packages say of each model. The catalogues are not public API, so a release may move them.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { asList, asRecord } from "@llayer/stream-normalizer";
import { everyEffort, type Fact, type Host } from "./probe.js";

interface Claim {
  readonly source: string;
  readonly host: Host;
  readonly model: string;
  readonly fact: Fact;
  readonly value: unknown;
}

type Fields = Readonly<Record<string, unknown>>;
type Facts = Partial<Record<Fact, unknown>>;
export type Load = (path: string) => Promise<Fields>;

const at = (value: unknown, path: string): unknown => path.split(".").reduce((node, key) => asRecord(node)[key], value);
const language = (entry: unknown, path: string): unknown => at(entry, `capabilities.language.${path}`);
/** A catalogue says true, false, "unknown", or a condition under which it is true. */
const flag = (value: unknown): boolean | undefined =>
  value === undefined || value === "unknown" ? undefined : Boolean(value);

function effortsOf(entry: unknown): string | undefined {
  const listed = language(entry, "reasoning.efforts");
  if (listed === undefined) return undefined;
  return everyEffort.filter((effort) => asList(listed).includes(effort)).join(" ");
}

/** By the name of the AI SDK's provider. */
const catalogues: Readonly<Record<string, readonly [Host, (entry: unknown) => Facts]>> = {
  openai: [
    "openai",
    (entry) => {
      const apis = at(entry, "apis") === undefined ? undefined : asList(at(entry, "apis"));
      return {
        efforts: effortsOf(entry) ?? "",
        temperature: flag(language(entry, "sampling.temperature")),
        servedOnResponses: apis?.includes("responses"),
        toolsOnChat: apis?.includes("chat") && language(entry, "endpoints.chat.functionToolsWithReasoning"),
      };
    },
  ],
  anthropic: [
    "anthropic",
    (entry) => ({
      efforts: language(entry, "reasoning.adaptive") ? effortsOf(entry) : "",
      ceiling: at(entry, "requestConfig.language.maxOutputTokens"),
      temperature: flag(language(entry, "sampling.temperature")),
      forcedTool: flag(language(entry, "tools.forcedChoice")),
      thinkingOff: Boolean(language(entry, "reasoning.canDisable") || language(entry, "reasoning.betweenTools")),
    }),
  ],
  google: [
    "gemini",
    (entry) => (at(entry, "requestConfig.language.thinkingFormat") === "level" ? { efforts: effortsOf(entry) } : {}),
  ],
  xai: ["xai", (entry) => ({ efforts: language(entry, "reasoning.portable.configurable") ? effortsOf(entry) : "" })],
  mistral: ["mistral", (entry) => ({ efforts: effortsOf(entry) })],
  groq: [
    "groq",
    (entry) => ({ efforts: effortsOf(entry), schema: flag(language(entry, "structuredOutput.jsonSchema")) }),
  ],
  "amazon-bedrock": [
    "bedrock",
    (entry) => ({
      stop: !asList(at(entry, "requestConfig.language.rejectedSettings")).includes("stopSequences"),
      // Its "true" means only that nothing is known against it.
      schema: language(entry, "structuredOutput.native") === false ? false : undefined,
    }),
  ],
};

const profiles: readonly (readonly [Host, string, string])[] = [
  ["openai", "@langchain/openai", "dist/chat_models/profiles.js"],
  ["gemini", "@langchain/google-genai", "dist/profiles.js"],
  ["groq", "@langchain/groq", "dist/profiles.js"],
];

/** The official SDKs list ids, and no facts. */
const idLists: Readonly<Record<string, readonly [string, string, string]>> = {
  openai: ["openai", "resources/shared.d.ts", "ChatModel"],
  anthropic: ["@anthropic-ai/sdk", "resources/messages/messages.d.ts", "Model"],
};

export const packages: readonly string[] = [
  ...Object.keys(catalogues).map((name) => `@ai-sdk/${name}`),
  ...profiles.map(([, name]) => name),
  ...Object.values(idLists).map(([name]) => name),
  "zod",
];

function officialIds(modules: string, provider: string): string[] {
  const [name, file, type] = idLists[provider] ?? [];
  if (!name || !file) return [];
  const union = new RegExp(`export type ${type} = (.*)`).exec(readFileSync(join(modules, name, file), "utf8"))?.[1];
  if (!union) throw new Error(`${name} no longer has the type ${type} in ${file}.`);
  return [...union.matchAll(/'([^']+)'/g)].map(([, id = ""]) => id);
}

function exported(module: Fields, name: RegExp, source: string): unknown {
  const found = Object.keys(module).find((key) => name.test(key));
  if (!found) throw new Error(`${source} no longer has an export that matches ${name}.`);
  return module[found];
}

/** `unlisted` are the models of an official SDK that the AI SDK has no facts about yet. */
export async function readSources(modules: string, load: Load): Promise<{ claims: Claim[]; unlisted: string[] }> {
  const claims: Claim[] = [];
  const unlisted: string[] = [];
  for (const [provider, [host, factsOf]] of Object.entries(catalogues)) {
    const source = `@ai-sdk/${provider}`;
    const module = await load(join(modules, source, "src", `${provider}-model-catalog.ts`));
    const listed = asRecord(exported(module, /^(amazonBedrock|[a-z]+)ModelCatalog$/, source));
    const entryOf = exported(module, /^get\w+LanguageModelEntry$/, source) as (id: string) => Fields; // as its name says
    const rows = asRecord(module.openaiModelDefinitions);
    const ids = [...Object.keys(listed).filter((id) => at(listed[id], "capabilities.language")), ...Object.keys(rows)];
    const undated = (id: string): string => id.replace(/-\d{4}-?\d\d-?\d\d$/, "");
    unlisted.push(...officialIds(modules, provider).filter((id) => !ids.includes(id) && !ids.includes(undated(id))));
    for (const model of new Set(ids)) {
      const apis = asRecord(rows[model]).endpoints;
      if (apis && asList(apis).every((api) => api === "completion")) continue;
      for (const [fact, value] of Object.entries(factsOf({ ...entryOf(model), apis }))) {
        if (value !== undefined) claims.push({ source, host, model, fact: fact as Fact, value }); // a key of `Facts`
      }
    }
  }
  for (const [host, source, file] of profiles) {
    for (const [model, profile] of Object.entries(asRecord((await load(join(modules, source, file))).default))) {
      if (/embedding|gpt-image|realtime|live|guard/.test(model)) continue;
      claims.push({ source, host, model, fact: "ceiling", value: at(profile, "maxOutputTokens") });
    }
  }
  return { claims, unlisted };
}
