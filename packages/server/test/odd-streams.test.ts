import { cache } from "@llayer/cache";
import { compose, type Layer } from "@llayer/core";
import { bannedTerms, guardrails } from "@llayer/guardrails";
import { pii } from "@llayer/pii";
import { describe, expect, it } from "vitest";
import { wrapFetch } from "../src/index.js";
import { oddStreams } from "./odd-streams.js";
import { asking } from "./providers.js";
import { parsed, post, replaying, sse } from "./wire.js";

/** Each text of a stream, joined from the pieces that stand at one place. Of a text that is said again, the last. */
function addedUp(stream: string) {
  const texts: Record<string, string> = {};
  function add(value, place: string): void {
    if (typeof value === "string") texts[place] = (place.includes(".message.") ? "" : (texts[place] ?? "")) + value;
    if (typeof value !== "object" || value === null) return;
    const address = Object.entries(value)
      .filter(([name]) => /^(type|jsonPath|(\w+_)?index)$/.test(name))
      .sort();
    const isLabel = (name: string) =>
      /^(type|id|object|model|role|channel|jsonPath|responseId|modelVersion)$|eason$/.test(name);
    for (const [name, inner] of Object.entries(value)) {
      const step = Array.isArray(value)
        ? ""
        : `${address.filter(([, each]) => !/^(function|custom)$/.test(String(each)))}.${name}`;
      if (!isLabel(name)) add(inner, place + step);
    }
  }
  for (const { data } of [parsed(stream)].flat()) add(data, "");
  return Object.fromEntries(Object.entries(texts).filter(([, text]) => text !== ""));
}

describe.each(oddStreams)("$format with $name", ({ format, frames }) => {
  const saying = (text: string) => sse(frames(`Write to ${text}`), format === "openai-chat");
  const question = asking(format, "I am ada@example.com", true);
  const replying = (text: string) =>
    replaying({ status: 200, headers: { "content-type": "text/event-stream" }, body: saying(text) }).fetch;
  const through = async (layer: Layer, text: string) =>
    (await post(wrapFetch(layer, { fetch: replying(text) }), question)).text();
  const banning = (action?) => guardrails({ output: [bannedTerms(["Project Heron"], { action })] });

  it("passes frame for frame", async () => {
    expect(parsed(await through(compose(), "Bob"))).toEqual(parsed(saying("Bob")));
  });

  it("has its placeholders restored", async () => {
    expect(addedUp(await through(pii(), "<EMAIL_1>"))).toEqual(addedUp(saying("ada@example.com")));
  });

  it("is masked everywhere, and whole where there is nothing to mask", async () => {
    const masked = await through(banning("mask"), "Project Heron");
    expect(addedUp(masked)).toEqual(addedUp(saying("***")));
    expect(masked).not.toContain("Proj");
    expect(addedUp(await through(banning("mask"), "Project Her"))).toEqual(addedUp(saying("Project Her")));
  });

  it("shows nothing of a blocked term", async () => {
    const got = await through(banning(), "Project Heron");
    expect(got).toContain("blocked the reply");
    expect(JSON.stringify(addedUp(got)) + got).not.toMatch(/Proj|Heron/);
  });

  it("is the same under a guard that holds it, and from the cache", async () => {
    expect(addedUp(await through(guardrails({ output: [() => undefined] }), "Bob"))).toEqual(addedUp(saying("Bob")));
    const fetch = wrapFetch(compose(pii(), cache()), { fetch: replying("<EMAIL_1>") });
    await (await post(fetch, question)).text();
    expect(JSON.stringify(addedUp(await (await post(fetch, question)).text()))).not.toContain("EMAIL");
  });
});
