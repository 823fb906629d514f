import { completion, compose } from "@llayer/core";
import { allowedUrls, bannedTerms, guardrails, noSecrets, safeHtml } from "@llayer/guardrails";
import { structured } from "@llayer/structured";
import { mock } from "@llayer/testing";
import { describe, expect, it } from "vitest";
import { z } from "zod";

const question = { model: "m", messages: [{ role: "user", content: "Go on." }] };
const banned = (action) => bannedTerms(["Project Heron"], { action });
const untagged = safeHtml({ action: "remove" });
const key = `sk-${"A1b2".repeat(6)}`;

/** The text, or the name of the guard that blocked it: the same unstreamed and at any chunk size. */
async function outcome(layer, reply) {
  const outcomes = [];
  for (const chunkSize of [undefined, 1, 2, 3, 5, 100]) {
    const pieces = [];
    const onEvent = chunkSize && ((event) => void pieces.push(event.text ?? ""));
    const ended = await layer(mock(reply, { chunkSize }))(question, { onEvent }).catch((error) => error);
    const streamed = pieces.join("");
    if (chunkSize && ended.text) expect(streamed).toBe(ended.text);
    expect(streamed).not.toMatch(/Project Heron|sk-A1b2A1b2A1b2A1b2A1b2/);
    outcomes.push(ended.text ?? ended.code);
  }
  expect(new Set(outcomes).size).toBe(1);
  return outcomes[0];
}

describe("text that a later guard puts together", () => {
  const rewriting = (from, to) => (reply) =>
    reply.text.includes(from)
      ? { action: "rewrite", reason: "r", value: completion(reply.text.replaceAll(from, to)) }
      : undefined;
  const noHerons = ({ text }) => (text.includes("Project Heron") ? { action: "block", reason: "r" } : undefined);

  it.each([
    ["a banned term", [banned("block"), untagged], "It is Project <x>Heron.", "bannedTerms"],
    ["a masked term", [banned("mask"), untagged], "Project Heron, Project <x>Heron.", "***, ***."],
    ["a key", [noSecrets(), untagged], `Use ${key.replace("-", "<x>-")} now.`, "noSecrets"],
    ["an image link", [allowedUrls(["example.com"]), untagged], "![a]<x>(/<x>/evil.test/a)", "allowedUrls"],
    [
      "a term, after a guard on the whole reply",
      [banned("block"), rewriting("~", "")],
      "Project He~ron",
      "bannedTerms",
    ],
    ["a term, before a guard on the whole reply", [noHerons, untagged], "Project <x>Heron", "noHerons"],
    ["a term that a function masks", [rewriting("Project Heron", "it"), untagged], "Project <x>Heron", "it"],
    [
      "a term that the second look joins",
      [banned("block"), untagged, rewriting("~", "")],
      "Project <~x>Heron",
      "bannedTerms",
    ],
  ])("is judged: %s", async (_name, output, reply, expected) => {
    expect(await outcome(guardrails({ output }), reply)).toBe(expected);
  });

  it("does not make a guard add to its own work", async () => {
    const footer = ({ text }) => ({ action: "rewrite", reason: "r", value: completion(`${text} Bye.`) });
    expect(await outcome(guardrails({ output: [footer, untagged] }), "Hi <x>there.")).toBe("Hi there. Bye.");
  });

  it("asks a guard once where nothing was changed", async () => {
    let asked = 0;
    await guardrails({ output: [() => void asked++, untagged] })(mock("Hello."))(question);
    expect(asked).toBe(1);
  });
});

describe.each(["auto", "prompt"])("JSON that structured parses in %s mode", (mode) => {
  const parsed = (...output) => compose(structured(z.object({ a: z.string() }), { mode }), guardrails({ output }));

  it.each([String.raw`Project \u0048eron`, String.raw`One\nProject Heron`, String.raw`Project\tHeron`])(
    "is judged with its escapes undone: %s",
    async (value) => {
      expect(await outcome(parsed(banned("block")), `{"a":"${value}"}`)).toBe("bannedTerms");
    },
  );

  it("is judged so by a guard above structured too", async () => {
    const model = mock(String.raw`{"a":"It is this:\nProject Heron"}`);
    const complete = guardrails({ output: [banned("mask")] })(structured(z.object({ a: z.string() }))(model));
    expect(JSON.parse((await complete(question)).text)).toEqual({ a: "It is this:\n***" });
  });

  it("stays valid when it is rewritten, and keeps its other escapes", async () => {
    const reply = String.raw`{"a":"\"C:\\new\"\nProject \u0048eron\n\u003cx\u003e https:\/\/evil.test\/a"}`;
    const text = await outcome(
      parsed(banned("mask"), untagged, allowedUrls(["example.com"], { action: "remove" })),
      reply,
    );
    expect(JSON.parse(text)).toEqual({ a: '"C:\\new"\n***\n (link removed)' });
  });
});
