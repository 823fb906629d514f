import { defineLayer, type Layer } from "@llayer/core";
import { sharingHiddenValues, sourceOf } from "@llayer/core/kit";
import type { Schema } from "@llayer/structured";
import { withSpend } from "../spend.js";
import { converse } from "./converse.js";
import { checkLoopOptions, type ToolLoopCompletion, type ToolLoopOptions } from "./options.js";
import { takeResumption } from "./pending.js";
import { toolboxOf } from "./toolbox.js";

/**
 * Runs the tools that the model calls, and asks it again, until it answers.
 *
 * @example
 * const agent = toolLoop({
 *   tools: { weather: { parameters: z.object({ city: z.string() }), run: ({ city }) => forecast(city) } },
 * })(complete);
 * const { text, messages, cost } = await agent({ messages: [{ role: "user", content: "Rain in Oslo?" }] });
 */
export function toolLoop<const Schemas extends Record<string, Schema>>(
  options: ToolLoopOptions<Schemas>,
): Layer<ToolLoopCompletion>;
export function toolLoop(options: ToolLoopOptions): Layer<ToolLoopCompletion> {
  checkLoopOptions(options);
  const toolbox = toolboxOf(options.tools);
  return defineLayer<ToolLoopCompletion>("toolLoop", (next) =>
    sharingHiddenValues(next, (request, given) => {
      const { call, resumption: marked } = takeResumption(given);
      // A layer above that rejects the resumed loop's answer asks again with the same call, and the steps in the request.
      const resumption =
        marked && request.messages.some((each) => sourceOf(each) === "correction") ? undefined : marked;
      return withSpend(call, (spend) => converse({ options, toolbox, next, request, call, spend }, resumption));
    }),
  );
}
