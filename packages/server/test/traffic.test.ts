import { compose, type Layer } from "@llayer/core";
import { rewriteRequest, scanReply } from "@llayer/core/kit";
import { anthropic } from "@llayer/providers-anthropic";
import { gemini } from "@llayer/providers-gemini";
import { openai } from "@llayer/providers-openai";
import { describeShared, readSharedLines } from "@llayer/test-preset";
import { describe, expect, it } from "vitest";
import { asFetch, wrapFetch } from "../src/index.js";
import { type Exchange, parsed, post, replaying, rewriting } from "./wire.js";

const mark = "\ue000";
// A space is in almost every text, and in no id or signature.
const edit = (text: string) => text.replaceAll(" ", ` ${mark}`);
const undone = (text: string) => text.replaceAll(mark, "");
const spaces = {
  undecided: (text: string) => text.length,
  find: (text: string, from: number) =>
    [...text.slice(from).matchAll(/ /g)].map(({ index }) => ({ start: from + index, end: from + index + 1 })),
  replace: edit,
};
const walking: Layer = (next) => (request, call) =>
  scanReply(next, rewriteRequest(request, edit), call, { rules: () => [spaces] });

/** What each kind of delta in a stream adds up to, and every frame without those pieces. */
function addedUp(reply) {
  if (!Array.isArray(reply)) return reply;
  const sums = {};
  const rest = JSON.stringify(reply, (key, value) => {
    if (typeof value !== "string" || !/^(partial_json|arguments|delta)$/.test(key)) return value;
    sums[key] = (sums[key] ?? "") + value.replace(/\s|\\ue000/g, "");
    return "";
  });
  return {
    rest: JSON.parse(rest),
    sums: Object.fromEntries(Object.entries(sums).map(([key, sum]) => [key, String(sum).replaceAll("{}", "")])),
  };
}

/** Strings under the keys where the formats keep what a user or the model said. */
function proseIn(value, key = "", inside = "") {
  if (typeof value === "string")
    return /^(text|content|thinking|instructions|system|input|reasoning|reasoning_content|delta)$/.test(key) &&
      inside === ""
      ? [value]
      : [];
  if (typeof value !== "object" || value === null) return [];
  return Object.entries(value).flatMap(([name, inner]) => {
    const isSetting = /^(tools|response_format|generationConfig|output_config|logprobs|format|instructions)$/.test(
      name,
    );
    return proseIn(inner, Array.isArray(value) ? key : name, isSetting ? name : inside);
  });
}

function adapterFor({ format }: Exchange, fetch) {
  const options = { apiKey: "made-up-key", baseUrl: "http://127.0.0.1:9/v1", fetch };
  if (format === "anthropic") return anthropic(options);
  return format === "gemini"
    ? gemini(options)
    : openai({ ...options, api: format === "openai-chat" ? "chat" : "responses" });
}

describeShared("traffic", "real traffic", () => {
  const exchanges = ["anthropic", "gemini", "openai-chat", "openai-responses"].flatMap((format) =>
    readSharedLines<Exchange>(`traffic/${format}.jsonl`).map((exchange, at) => [`${format} ${at}`, exchange] as const),
  );

  async function through(layer: Layer, exchange: Exchange) {
    const provider = replaying(exchange);
    const response = await post(wrapFetch(layer, { fetch: provider.fetch }), exchange.request);
    expect([response.status, provider.sent.length, provider.sent[0]?.url]).toEqual([
      exchange.status,
      1,
      exchange.request.url,
    ]);
    expect(provider.sent[0]?.headers.get("anthropic-beta")).toBe(exchange.request.headers?.["anthropic-beta"] ?? null);
    return { sent: provider.sent[0]?.text ?? "", got: await response.text() };
  }

  describe.each(exchanges)("%s", (_, exchange) => {
    it("passes wrapFetch frame for frame", async () => {
      const { sent, got } = await through(compose(), exchange);
      expect(JSON.parse(sent)).toEqual(exchange.request.body);
      expect(parsed(got)).toEqual(parsed(exchange.body));
    });

    it("shows only the edits of a layer that knows nothing of marks", async () => {
      const { sent, got } = await through(rewriting(edit), exchange);
      expect(JSON.parse(undone(sent))).toEqual(exchange.request.body);
      expect(addedUp(parsed(undone(got)))).toEqual(addedUp(parsed(exchange.body)));
    });

    it("has no prose that the walk does not reach", async () => {
      const { sent, got } = await through(walking, exchange);
      const unedited = (text: string) => proseIn(parsed(text)).filter((prose) => /\w \w/.test(prose));
      expect(unedited(sent)).toEqual([]);
      if (exchange.status === 200) expect(unedited(got)).toEqual([]);
      expect(proseIn(parsed(undone(got))).join("").length).toBe(proseIn(parsed(exchange.body)).join("").length);
    });

    if (exchange.status !== 200 || exchange.body.includes('"pathname"')) return;
    it("passes asFetch, but for its labels", async () => {
      const provider = replaying(exchange);
      const fetch = asFetch(rewriting(edit)(adapterFor(exchange, provider.fetch)), { providerState: true });
      const got = await (await post(fetch, exchange.request)).text();
      const unlabelled = ({ user, metadata, stream_options, ...body }) => body;
      expect(unlabelled(JSON.parse(undone(provider.sent[0]?.text ?? got)))).toEqual(unlabelled(exchange.request.body));
      const withoutUsage = (reply) =>
        Array.isArray(reply)
          ? reply
              .filter(({ data }) => data.choices?.length !== 0)
              .map(({ name, data }) => ({ name, data: { ...data, usage: undefined } }))
          : reply;
      expect(addedUp(withoutUsage(parsed(undone(got))))).toEqual(addedUp(withoutUsage(parsed(exchange.body))));
    });
  });
});
