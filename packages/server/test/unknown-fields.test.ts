import fc from "fast-check";
import { expect, it } from "vitest";
import { wrapFetch } from "../src/index.js";
import { asking, formats, wires } from "./providers.js";
import { parsed, post, replaying, rewriting, sse } from "./wire.js";

const turn = { thought: "Let me see", text: "One moment please", call: { name: "send", json: '{"to":"bob"}' } };
const image = "data:image/png;base64,AAAA";
const histories = {
  "openai-chat": {
    messages: [
      { role: "developer", content: [{ type: "text", text: "Be brief" }] },
      {
        role: "user",
        content: [
          { type: "image_url", image_url: { url: image } },
          { type: "file", file: { file_data: "AAAA" } },
        ],
      },
      wires["openai-chat"].whole(turn).choices[0]?.message,
      { role: "tool", tool_call_id: "call_1", content: "Done" },
    ],
    tool_choice: { type: "function", function: { name: "send" } },
    response_format: { type: "json_schema", json_schema: { name: "n", schema: {} } },
  },
  "openai-responses": {
    instructions: "Be brief",
    input: [
      {
        role: "user",
        content: [
          { type: "input_text", text: "Hi" },
          { type: "input_image", image_url: image },
        ],
      },
      ...wires["openai-responses"].whole(turn).output,
      { type: "function_call_output", call_id: "call_1", output: [{ type: "input_text", text: "Done" }] },
    ],
    reasoning: { effort: "low" },
    text: { format: { type: "json_object" } },
  },
  anthropic: {
    system: [{ type: "text", text: "Be brief", cache_control: { type: "ephemeral" } }],
    messages: [
      {
        role: "user",
        content: [{ type: "document", source: { type: "text", media_type: "text/plain", data: "A page" } }],
      },
      { role: "assistant", content: wires.anthropic.whole(turn).content },
      {
        role: "user",
        content: [
          {
            type: "tool_result",
            tool_use_id: "toolu_1",
            content: [{ type: "text", text: "Done" }],
            cache_control: { type: "ephemeral" },
          },
          { type: "text", text: "Go on" },
        ],
      },
    ],
    thinking: { type: "enabled", budget_tokens: 50 },
    cache_control: { type: "ephemeral" },
  },
  gemini: {
    system_instruction: { parts: [{ text: "Be brief" }] },
    contents: [
      { role: "user", parts: [{ inline_data: { mime_type: "image/png", data: "AAAA" } }] },
      wires.gemini.whole(turn).candidates[0]?.content,
      {
        role: "user",
        parts: [{ functionResponse: { name: "send", response: { output: "Done" } } }, { text: "Go on" }],
      },
    ],
    generationConfig: { maxOutputTokens: 9, thinkingConfig: { thinkingBudget: 5 } },
  },
};

const value = fc
  .jsonValue({ maxDepth: 2, stringUnit: "grapheme-ascii" })
  .map((json) => JSON.parse(JSON.stringify(json)));
const plants = fc.array(
  fc.record({
    place: fc.nat(),
    key: fc.constantFrom("novel", "x.y", "__proto__", "constructor", "fields", "length"),
    value,
  }),
  { minLength: 1, maxLength: 6 },
);

/** Puts an unknown field into any object, and an unknown block, tool or event into the lists that hold such things. */
function planted(given: object, list) {
  const root = JSON.parse(JSON.stringify({ frames: given }));
  const places: object[] = [];
  JSON.stringify(root, (key, inner) => {
    const isOpen = Array.isArray(inner)
      ? /^(frames|content|parts|tools|input|output)$/.test(key)
      : key !== "" && key !== "response";
    if (typeof inner === "object" && inner !== null && isOpen) places.push(inner);
    return inner;
  });
  for (const { place, key, value } of list) {
    const owner = places[place % places.length];
    if (Array.isArray(owner)) owner.splice(place % owner.length, 0, { type: "novel_thing", novel: value });
    else Object.defineProperty(owner, key, { value, enumerable: true, writable: true, configurable: true });
  }
  return root.frames;
}

const cases = formats.flatMap((format) => [[format, false] as const, [format, true] as const]);

it.each(cases)("what is planted at any depth of %s passes both ways (streamed: %s)", (format, stream) =>
  fc.assert(
    fc.asyncProperty(plants, plants, async (inRequest, inReply) => {
      const request = asking(format, "", stream, histories[format]);
      const body = planted(request.body, inRequest);
      const reply = stream
        ? sse(planted(wires[format].stream(turn, {}), inReply))
        : JSON.stringify(planted(wires[format].whole(turn), inReply));
      const provider = replaying({ status: 200, headers: {}, body: reply });
      const copying = rewriting((text) => text, true);
      const response = await post(wrapFetch(copying, { fetch: provider.fetch }), { ...request, body });
      expect(provider.sent[0]?.body).toEqual(body);
      expect(parsed(await response.text())).toEqual(parsed(reply));
    }),
    { seed: 9, numRuns: 100 },
  ),
);
