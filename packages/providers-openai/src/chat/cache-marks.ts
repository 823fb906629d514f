import type { Part } from "@llayer/core";
import type { EncodeContext } from "@llayer/stream-normalizer";
import type { Dialect } from "../dialect.js";
import type { WirePart } from "./wire.js";

const maxMarks = 4;
const shortTtlMs = 5 * 60_000;

/** Puts a part's cache mark on the wire part that ends the same prefix. */
type MarkCache = (target: WirePart | undefined, cache: Part["cache"]) => void;

export function cacheMarker({ cacheMark }: Dialect, context: EncodeContext): MarkCache {
  const marked: WirePart[] = [];
  return (target, cache) => {
    if (!cache) return;
    if (!cacheMark) return context.omit("cache", "the model takes no cache breakpoints on this host");
    if (!target) return context.omit("cache", "a breakpoint needs text or media before it in its message");
    if (!marked.includes(target)) marked.push(target);
    if (cacheMark === "prompt_cache_breakpoint") target[cacheMark] = { mode: "explicit" };
    else target[cacheMark] = { type: "ephemeral", ttl: cache !== true && cache.ttlMs > shortTtlMs ? "1h" : undefined };
    const oldest = marked.length > maxMarks ? marked.shift() : undefined;
    if (!oldest) return;
    oldest[cacheMark] = undefined;
    context.omit("cache", `only the last ${maxMarks} breakpoints are sent`);
  };
}
