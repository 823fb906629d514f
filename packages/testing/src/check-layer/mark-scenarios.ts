import { isDeepStrictEqual } from "node:util";
import { type ChatRequest, type Completion, completion, type Native, type Part } from "@llayer/core";
import { emitEvents, eventsOf, partsOf, textOf } from "@llayer/core/kit";
import { demand } from "./laws.js";
import { resultOf, type Scenario } from "./scenario.js";
import { type Source, streamed } from "./trial.js";

const format = "check";
const markOf = (owner: string): Native => ({ format, settings: { owner } });
const hosted: Part = { type: "text", text: "", native: { format, block: { type: "hosted_tool_use", id: "hosted_1" } } };

function marked(request: ChatRequest): ChatRequest {
  const messages = request.messages.map((message, at) => {
    const content = partsOf(message.content).map((part, place) => ({ ...part, native: markOf(`part ${at} ${place}`) }));
    return { ...message, content, native: markOf(`message ${at}`) };
  });
  const tools = request.tools?.map((tool) => ({ ...tool, native: markOf(`tool ${tool.name}`) }));
  return { ...request, messages, ...(tools && { tools }), native: markOf("request") };
}

/** A layer may drop a message or a tool, and its mark with it. What it passes on, it must pass on whole. */
function demandMarks(asked: ChatRequest, sent: ChatRequest): void {
  demand(isDeepStrictEqual(sent.native, asked.native), 9, "the request lost its `native` mark; copy it with a spread");
  for (const tool of sent.tools ?? []) {
    const given = asked.tools?.find(({ name }) => name === tool.name);
    demand(!given || isDeepStrictEqual(tool.native, given.native), 9, "a tool lost its `native` mark");
  }
  for (const message of asked.messages) {
    const passed = sent.messages.filter(({ role }) => role === message.role);
    const same = passed.find(({ native }) => isDeepStrictEqual(native, message.native));
    const isBare = !same && passed.some(({ content }) => textOf(content) === textOf(message.content));
    demand(!isBare, 9, "a message lost its `native` mark");
    const hasParts =
      !same || textOf(same.content) !== textOf(message.content) || partsOf(same.content).some((part) => part.native);
    demand(hasParts, 9, "a message's parts lost their `native` marks");
  }
}

const withMarks: Source = async (plain, call) => {
  const parts = plain.parts.map((part, at) => ({ ...part, native: markOf(`reply ${at}`) }));
  const reply = completion([hosted, ...parts], { ...plain, native: markOf("reply") });
  const frame = { type: "native", native: { ...markOf("frame"), spelling: {} }, isOutput: true } as const;
  await emitEvents([frame, ...eventsOf(plain)], call);
  return reply;
};

function demandReplyMarks(result: Completion, given: Completion | undefined): void {
  // A layer that answers with words of its own owes nothing to the provider's reply.
  if (result.text !== given?.text) return;
  demand(isDeepStrictEqual(result.native, markOf("reply")), 9, "the completion lost its `native` mark");
  demand(
    result.parts.some((part) => isDeepStrictEqual(part, hosted)),
    9,
    "a hosted tool's block, on an empty text part, was lost",
  );
  const isMarked = result.parts.filter((part) => part.type === "text").every((part) => part.native);
  demand(isMarked, 9, "a part of the reply lost its `native` mark");
}

export const markScenarios: readonly Scenario[] = [undefined, streamed].map((call) => ({
  name: `${call ? "a streamed" : "an unstreamed"} call in a provider's own format`,
  law: 9,
  async run(stage) {
    const request = marked(stage.request);
    const trial = stage.start(withMarks, request);
    const result = resultOf(await trial.ask(call), 9);
    const [first] = trial.attempts;
    if (first) demandMarks(request, first.request);
    demandReplyMarks(result, trial.replies.at(-1));
  },
}));
