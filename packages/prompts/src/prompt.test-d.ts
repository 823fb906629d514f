import { expectTypeOf, it } from "vitest";
import { z } from "zod";
import { prompt, registry } from "./index.js";

it("takes its variables' type from the schema's input", () => {
  const typed = prompt({
    name: "p",
    template: "{{ a }}",
    variables: z.object({ a: z.string(), n: z.number().default(1) }),
  });
  expectTypeOf(typed.render).parameter(0).toEqualTypeOf<{ a: string; n?: number | undefined }>();
  expectTypeOf(registry).toBeCallableWith({ prompts: [typed] });
});
