import { expectTypeOf, it } from "vitest";
import { z } from "zod";
import { toolLoop } from "./tool-loop.js";

it("infers each tool's input from its schema", () => {
  toolLoop({
    tools: {
      standard: {
        parameters: z.object({ city: z.string() }),
        run: (input) => expectTypeOf(input).toEqualTypeOf<{ city: string }>(),
      },
      plain: {
        parameters: {
          type: "object",
          properties: { n: { type: "array", items: { type: "number", minimum: 0 } } },
          required: ["n"],
        },
        run: (input) => expectTypeOf(input).toEqualTypeOf<{ n: number[] }>(),
      },
    },
  });
});
