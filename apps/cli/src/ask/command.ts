import type { Call, ChatRequest, Completion } from "@llayer/core";
import { type Command, readArguments } from "../command.js";
import { inputFlags, inputHelp } from "../inputs.js";
import { openSession, type Session, sessionFlags, sessionHelp } from "../session.js";
import { oneLine, printable } from "../terminal.js";
import { requestFrom } from "./request.js";

export const command: Command = {
  help: `Usage: llayer ask [question] [options]

Streams one answer to stdout, with its usage and cost on stderr. Whatever is piped in follows the question.
Exit code 1 means a failed call, or a reply that was cut short or refused.

  --system TEXT       A system message.
  --prompt FILE       A prompt file, which any question follows. Its settings apply; its model does not.
  --var NAME=VALUE    A variable of the prompt, as text. It may be repeated.
  --schema FILE       A JSON Schema. The answer is printed once it fits, within three attempts.
${inputHelp}
${sessionHelp}

Example: llayer ask --prompt apps/cli/examples/reply.prompt --var tone=kind "My parcel is late."`,

  async run(args, signal) {
    const text = { type: "string" } as const;
    const { values, positionals } = readArguments(args, {
      ...sessionFlags,
      ...inputFlags,
      system: text,
      prompt: text,
      var: { ...text, multiple: true },
      schema: text,
    });
    const { schema, encoding, json } = values;
    const request = await requestFrom(positionals, values, signal);
    const shaped =
      schema === undefined ? undefined : await (await import("./schema.js")).schemaLayer(schema, { encoding, signal });

    const session = await openSession(values);
    try {
      if (request.model !== undefined && !`/${session.name}`.endsWith(`/${request.model}`)) {
        console.error(oneLine(`The prompt names ${request.model}, but the call goes to ${session.name}. See --model.`));
      }
      const complete = shaped?.(session.complete) ?? session.complete;
      const reply: Completion & { object?: unknown } =
        shaped || json ? await complete(request, { signal }) : await streamed(session, request, signal);
      const { text, object, toolCalls, finishReason, model, usage } = reply;
      // What a retry or a correction cost counts too.
      const usd = reply.cost === undefined ? null : session.spentUsd();
      const simulated = session.isSimulated;
      if (json) console.log(JSON.stringify({ text, object, toolCalls, finishReason, model, simulated, usage, usd }));
      else if (shaped) console.log(JSON.stringify(object, null, 2));
      else for (const call of toolCalls) console.log(oneLine(`Tool call: ${call.name} ${call.arguments}`));
      console.error(receipt(reply, usd));
      if (finishReason === "stop" || finishReason === "tool-calls") return 0;
      console.error(`The reply is not whole: it ended with "${finishReason}".`);
      return 1;
    } finally {
      await session.close();
    }
  },
};

async function streamed({ complete }: Session, request: ChatRequest, signal: AbortSignal): Promise<Completion> {
  let isMidLine = false;
  const onEvent: Call["onEvent"] = (event) => {
    if (event.type !== "text" || event.text === "") return;
    isMidLine = !event.text.endsWith("\n");
    process.stdout.write(printable(event.text));
  };
  try {
    return await complete(request, { signal, onEvent });
  } finally {
    if (isMidLine) process.stdout.write("\n");
  }
}

function receipt({ model, usage }: Completion, usd: number | null): string {
  const tokens = usage
    ? `${usage.estimated ? "about " : ""}${usage.inputTokens} tokens in, ${usage.outputTokens} out`
    : "usage unknown";
  const price = usd === null ? "price unknown (see --input-price)" : `$${usd.toFixed(6)}`;
  return oneLine(`${model}: ${tokens}, ${price}`);
}
