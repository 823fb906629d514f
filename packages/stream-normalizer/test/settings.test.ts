import type { ChatRequest } from "@llayer/core";
import { anthropic } from "@llayer/providers-anthropic";
import { gemini, geminiEmbeddings } from "@llayer/providers-gemini";
import { afterEach, describe, expect, it, vi } from "vitest";
import { type Host, hosts } from "./handover-hosts.js";

const apiKey = "made-up-key";
const older = {
  "gpt-6-luna": "gpt-4o",
  "claude-haiku-5-5": "claude-haiku-4-5",
  "gemini-3.5-flash": "gemini-2.5-flash",
  "global.anthropic.claude-haiku-5-5": "meta.llama3-70b-instruct-v1:0",
};
const models = hosts.flatMap((host) => (older[host.model] ? [host, { ...host, model: older[host.model] }] : [host]));

function conversation({ cache = undefined, isError = undefined, system = [] } = {}): Partial<ChatRequest> {
  return {
    messages: [
      { role: "system", content: [{ type: "text", text: "Be brief." }, ...system] },
      { role: "user", content: [{ type: "text", text: "Weather?", cache }] },
      { role: "assistant", content: [{ type: "tool-call", id: "abcDEF123", name: "weather", arguments: "{}" }] },
      { role: "tool", toolCallId: "abcDEF123", content: "None", isError },
    ],
  };
}

/** Each setting, and what else is in the request both with and without it. */
const settings: [string, object, object?][] = [
  ["seed", { seed: 7 }],
  ["stop", { stop: ["END"] }],
  ["temperature", { temperature: 0.5 }],
  ["topP", { topP: 0.5 }],
  ["maxTokens", { maxTokens: 2_000 }],
  ["toolChoice", { toolChoice: "required" }],
  ["responseFormat", { responseFormat: { type: "json" } }],
  ["an effort", { reasoning: { effort: "high" } }],
  ["a budget", { reasoning: { maxTokens: 2_000 } }],
  [
    "an effort beside a budget",
    { reasoning: { effort: "high", maxTokens: 2_000 } },
    { reasoning: { maxTokens: 2_000 } },
  ],
  ["a budget beside an effort", { reasoning: { effort: "high", maxTokens: 2_000 } }, { reasoning: { effort: "high" } }],
  ["a cache mark", conversation({ cache: true })],
  ["isError", conversation({ isError: true })],
  ["a system image", conversation({ system: [{ type: "image", url: "data:image/png;base64,AAAA" }] })],
];

async function outcome(host: Host, fields: object) {
  const seen = { body: "", notes: 0, isRefused: false };
  const fetch = async (_url: string, init: RequestInit) => {
    seen.body = String(init.body);
    return Response.json(host.reply);
  };
  const request = {
    model: host.model,
    tools: [{ name: "weather", parameters: { type: "object" } }],
    ...conversation(),
    ...fields,
  };
  await host
    .make({ apiKey, baseUrl: "http://one.test/v1", fetch })(request, { onNote: () => void seen.notes++ })
    .catch((error) => {
      if (error.kind !== "bad-request") throw error;
      seen.isRefused = true;
    });
  return seen;
}

it.each(models)("$name sends, notes or refuses every setting for $model", async (host) => {
  const lost: string[] = [];
  for (const [name, fields, without = {}] of settings) {
    const [before, after] = [await outcome(host, without), await outcome(host, fields)];
    expect(before.isRefused).toBe(false);
    if (after.body === before.body && after.notes === 0) lost.push(name);
  }
  expect(lost).toEqual([]);
});

describe.each([
  ["anthropic", anthropic, "ANTHROPIC_BASE_URL", "/v1", "/messages"],
  ["gemini", gemini, "GOOGLE_GEMINI_BASE_URL", "/v1beta", "/models/m:generateContent"],
  ["gemini embeddings", geminiEmbeddings, "GOOGLE_GEMINI_BASE_URL", "/v1beta", "/models/m:batchEmbedContents"],
])("%s", (name, make, variable, version, path) => {
  afterEach(() => vi.unstubAllEnvs());
  const request = name.endsWith("embeddings") ? { model: "m", input: ["a", "b"] } : { model: "m", ...conversation() };

  it.each(["", "/", version, `${version}/`])('finds the API from a base URL that ends in "%s"', async (end) => {
    const fetch = vi.fn(async () => new Response("", { status: 503 }));
    const baseUrl = `http://one.test/proxy${end}`;
    await expect(make({ apiKey, fetch, baseUrl })(request)).rejects.toMatchObject({ status: 503 });
    vi.stubEnv(variable, baseUrl);
    await expect(make({ apiKey, fetch })(request)).rejects.toMatchObject({ status: 503 });
    expect(fetch.mock.calls.map(([url]) => url)).toEqual(Array(2).fill(`http://one.test/proxy${version}${path}`));
  });
});
