import { expectTypeOf, it } from "vitest";
import {
  type AnyLayer,
  type Call,
  type ChatRequest,
  type Complete,
  type Completion,
  compose,
  decorate,
  defineLayer,
  type Layer,
  wrap,
} from "./index.js";

declare const generic: AnyLayer;
declare const chatOnly: Layer;
declare const typed: Layer<Completion & { object: number }>;
declare const provider: Complete;
declare const ask: (prompt: string) => Promise<number>;

it("keeps a plain function's types", () => {
  expectTypeOf(compose(generic, generic)(ask)).toEqualTypeOf<Complete<string, number>>();
});

it("refuses a chat-only layer on a string function", () => {
  // @ts-expect-error a prompt is not a chat request
  compose(generic, chatOnly)(ask);
  // @ts-expect-error nor is an argument list
  wrap(chatOnly, ask);
});

it("keeps the first chat layer's result", () => {
  expectTypeOf(compose(generic, typed, chatOnly)(provider))
    .returns.resolves.toHaveProperty("object")
    .toBeNumber();
});

it("types an inline layer by context, and keeps a generic one generic", () => {
  defineLayer("inline", (next) => (request, call) => {
    expectTypeOf(request).toEqualTypeOf<ChatRequest>();
    expectTypeOf(call).toEqualTypeOf<Call | undefined>();
    return next(request, call);
  });
  expectTypeOf(defineLayer("named", generic)(ask)).toEqualTypeOf<Complete<string, number>>();
  expectTypeOf(defineLayer("typed", typed)(provider)).returns.resolves.toHaveProperty("object").toBeNumber();
  expectTypeOf(defineLayer("chat", chatOnly)).toEqualTypeOf<Layer>();
  expectTypeOf(
    defineLayer<AnyLayer>("asked", (next) => (request, call) => next(request, call)),
  ).toEqualTypeOf<AnyLayer>();
  const inline = defineLayer("inline", <Req, Res>(next: Complete<Req, Res>): Complete<Req, Res> => next);
  expectTypeOf(compose(inline)(ask)).toEqualTypeOf<Complete<string, number>>();
});

it("keeps the arguments of wrapped functions and methods", () => {
  expectTypeOf(wrap(generic, async (text: string, times: number) => text.repeat(times))).toEqualTypeOf<
    (text: string, times: number) => Promise<string>
  >();
  class Counter {
    @decorate(generic)
    async count(text: string): Promise<number> {
      return text.length;
    }
  }
  expectTypeOf(new Counter().count("")).resolves.toBeNumber();
});
