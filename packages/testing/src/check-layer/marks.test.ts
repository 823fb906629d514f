import { completion, type Layer } from "@llayer/core";
import { textOf } from "@llayer/core/kit";
import { expect, it } from "vitest";
import { checkLayer } from "../index.js";

const changing =
  (change): Layer =>
  (next) =>
  (request, call) =>
    next(change(request), call);
const answering =
  (change): Layer =>
  (next) =>
  async (request, call) =>
    change(await next(request, call));

it.each<[string, Layer]>([
  ["the request lost", changing(({ model, messages, tools }) => ({ model, messages, tools }))],
  [
    "a message lost",
    changing((request) => ({ ...request, messages: request.messages.map(({ role, content }) => ({ role, content })) })),
  ],
  [
    "a message's parts lost",
    changing((request) => ({
      ...request,
      messages: request.messages.map((message) => ({ ...message, content: textOf(message.content) })),
    })),
  ],
  [
    "a tool lost",
    changing((request) => ({ ...request, tools: request.tools.map(({ name, parameters }) => ({ name, parameters })) })),
  ],
  ["the completion lost", answering(({ native, ...reply }) => reply)],
  [
    "a hosted tool's block",
    answering((reply) =>
      completion(
        reply.parts.filter(({ text }) => text !== ""),
        reply,
      ),
    ),
  ],
])("finds that %s", (problem, layer) =>
  expect(checkLayer(() => layer, { runs: 1 })).rejects.toThrow(new RegExp(`law 9.*${problem}`)),
);
