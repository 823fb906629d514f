import type { Complete, Message } from "@llayer/core";
import { accepts, checkOptions } from "@llayer/core/kit";
import { trackSpend } from "../spend.js";
import type { LoopTool } from "./options.js";
import { answerOf } from "./sub-agent.js";

export interface AsToolOptions {
  /** Tells the calling model what this one is good for. */
  readonly description: string;
  /** The system message of the model that is called. Default: none. */
  readonly system?: string;
  /** A hand-off: its answer is the outer loop's answer. Default: false. */
  readonly endsLoop?: boolean;
}

const parameters = {
  type: "object",
  properties: { task: { type: "string", description: "The whole task, with all that is needed to do it." } },
  required: ["task"],
  additionalProperties: false,
} as const;

/**
 * Makes a loop, or any other model function, a tool. What it spends is added to the outer loop's totals.
 *
 * @example
 * const supervisor = toolLoop({ tools: { research: asTool(researcher, { description: "Looks things up." }) } });
 */
export function asTool(complete: Complete, options: AsToolOptions): LoopTool<typeof parameters> {
  checkOptions("asTool", { complete }, { complete: accepts.required(accepts.function) });
  checkOptions("asTool", options, {
    description: accepts.required(accepts.text),
    system: accepts.text,
    endsLoop: accepts.boolean,
  });
  const { system, ...tool } = options;
  const opening: Message[] = system ? [{ role: "system", content: system }] : [];
  return {
    ...tool,
    parameters,
    async run({ task }, { addSpend, toolCallId: _id, ...call }) {
      const spend = trackSpend();
      const messages: Message[] = [...opening, { role: "user", content: task }];
      try {
        return answerOf(await spend.count(call, (counted) => complete({ messages }, counted)));
      } finally {
        addSpend(spend.totals());
      }
    },
  };
}
