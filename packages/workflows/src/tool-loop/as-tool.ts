import type { Complete, Message } from "@llayer/core";
import { accepts, checkOptions } from "@llayer/core/kit";
import { takeSpend } from "./failed-spend.js";
import type { LoopTool } from "./options.js";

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
      try {
        const reply = await complete({ messages: [...opening, { role: "user", content: task }] }, call);
        addSpend(reply);
        return reply.text;
      } catch (error) {
        for (const spent of takeSpend(error)) addSpend(spent);
        throw error;
      }
    },
  };
}
