import type { MatchLogic } from "@pydantic/genai-prices";
import { cardOf } from "./catalogue-card.js";
import { familyOf, maxNameLength } from "./model-names.js";
import type { RateCard } from "./rate-card.js";

type Library = typeof import("@pydantic/genai-prices");

interface Listing {
  readonly card?: RateCard | undefined;
  readonly contextWindow?: number | undefined;
}

const catalogueIds = new Map([
  ["gemini", "google"],
  ["vertex", "google"],
  ["bedrock", "aws"],
  ["xai", "x-ai"],
]);
// They serve other makers' models, but not at the makers' prices.
const unlisted = new Set(["ollama", "vllm", "llama-cpp", "llamacpp", "snowflake"]);
const maxRemembered = 1_000;
// By model, then provider: a joined key would be built and hashed on every call.
const remembered = new Map<string, Map<string | undefined, Listing>>();
let rememberedCount = 0;
let library: Library | undefined;

/** What the installed catalogue says of a model. It is a promise only until the catalogue has loaded. */
export function listingOf(provider: string | undefined, model: string): Listing | Promise<Listing> {
  if (model.length > maxNameLength || unlisted.has(provider ?? "")) return {};
  if (!library) {
    // The library fetches prices only after `updatePrices`, which is never called.
    return import("@pydantic/genai-prices").then((loaded) => {
      library = loaded;
      return listingOf(provider, model);
    });
  }
  const known = remembered.get(model)?.get(provider);
  if (known) return known;
  const listing = search(library, provider, model.trim().toLowerCase());
  if (rememberedCount++ % maxRemembered === 0) remembered.clear();
  remembered.set(model, (remembered.get(model) ?? new Map()).set(provider, listing));
  return listing;
}

function search({ calcPrice, findProvider }: Library, provider: string | undefined, model: string): Listing {
  const named = provider && findProvider({ providerId: catalogueIds.get(provider) ?? provider })?.id;
  // The catalogue finds a model's maker by its name, but not for these.
  const providerId = named || (model.startsWith("text-embedding-") ? "openai" : undefined);
  const name = providerId === "google" ? model.replace(/^models\//, "") : model;
  const { model: found, provider: host } = calcPrice({}, name, providerId ? { providerId } : {}) ?? {};
  if (!found || !(isSnapshotOf(found.id, name) || namesExactly(found.match, name))) return {};
  return { card: cardOf(found, name, host?.id), contextWindow: found.context_window };
}

/** The catalogue matches by prefix and substring too, which would price "x-ultra" as "x". */
function namesExactly(match: MatchLogic, name: string): boolean {
  if ("or" in match) return match.or.some((part) => namesExactly(part, name));
  if ("and" in match) return match.and.some((part) => namesExactly(part, name));
  if ("regex" in match) {
    const matched = new RegExp(match.regex).exec(name);
    return matched !== null && isSnapshotOf(matched[0], name);
  }
  return Object.values(match).some((listed) => isSnapshotOf(listed.toLowerCase(), name));
}

function isSnapshotOf(listed: string, name: string): boolean {
  // The name of a fine-tuned model ends in whatever its owner chose.
  if (/^ft:|\.ft-/.test(listed)) return name.startsWith(listed);
  const [family, own] = [familyOf(listed), familyOf(name)];
  // What comes before a dot or a slash is a region, a maker or a path.
  return own === family || own.endsWith(`.${family}`) || own.endsWith(`/${family}`);
}
