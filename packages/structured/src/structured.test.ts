import { inspect } from "node:util";
import { cache } from "@llayer/cache";
import { type ChatRequest, compose, fromText, type StreamEvent } from "@llayer/core";
import { openai } from "@llayer/providers-openai";
import { checkLayer, mock } from "@llayer/testing";
import { expect, it } from "vitest";
import { z } from "zod";
import { readSchema, structured } from "./index.js";

const city = z.object({ city: z.string() });
const request: ChatRequest = { model: "gpt-4o", messages: [{ role: "user", content: "Where?" }] };
const good = '{"city": "Oslo, the capital of Norway"}';
const object = JSON.parse(good);
const lookup = { name: "lookup", parameters: { type: "object" } };

const says = (message: object, finish_reason = "stop") => Response.json({ choices: [{ message, finish_reason }] });
const refuses = (message: string) => Response.json({ error: { message } }, { status: 400 });
const calls = (id: string, name: string, json: string) => ({
  id,
  type: "function",
  function: { name, arguments: json },
});

function fakeOpenai(...responses: Response[]) {
  const bodies: ReturnType<typeof JSON.parse>[] = [];
  const fetch = async (_url: unknown, init?: RequestInit) => {
    bodies.push(JSON.parse(String(init?.body)));
    return responses.shift() as Response;
  };
  return { bodies, model: openai({ apiKey: "made-up", api: "chat", fetch }) };
}

function listener(restartable?: boolean) {
  const events: StreamEvent[] = [];
  const objects = () => events.flatMap((event) => (event.type === "object" ? [event.value] : []));
  return { events, objects, call: { restartable, onEvent: (event: StreamEvent) => void events.push(event) } };
}

it.each([
  [{ content: '{"city": "Secret' }, "length", "truncated"],
  [{ content: null, refusal: "Secret" }, "stop", "refusal"],
])("does not repair or re-ask %j, and quotes none of it", async (message, finish, code) => {
  const { model, bodies } = fakeOpenai(says(message, finish));
  const error = await structured(city)(model)(request).catch((thrown) => thrown);
  expect(error).toMatchObject({ kind: "invalid-output", code });
  expect(inspect(error)).not.toContain("Secret");
  expect(bodies).toHaveLength(1);
});

it("answers every tool call of a rejected turn", async () => {
  const { model, bodies } = fakeOpenai(
    says({ tool_calls: [calls("a", "lookup", "{}"), calls("b", "final_answer", '{"city":7}')] }, "tool_calls"),
    says({ tool_calls: [calls("c", "final_answer", good)] }, "tool_calls"),
  );
  expect((await structured(city, { mode: "tool" })(model)({ ...request, tools: [lookup] })).object).toEqual(object);
  expect(bodies[1].messages.slice(-2)).toMatchObject([
    { role: "tool", tool_call_id: "a", content: expect.stringContaining("Not run") },
    { role: "tool", tool_call_id: "b", content: expect.stringContaining("- city:") },
  ]);
});

it("drops strict mode for an optional field, and validates against the original schema", async () => {
  const { model, bodies } = fakeOpenai(says({ content: '{"note":null}' }), says({ content: "{}" }));
  expect((await structured(z.object({ note: z.string().optional() }))(model)(request)).object).toEqual({});
  expect(bodies.map((body) => body.response_format.json_schema.strict)).toEqual([false, false]);
});

it("steps down a mode for each 400 about the format, and for no other", async () => {
  const { model, bodies } = fakeOpenai(
    refuses("response_format is unavailable"),
    refuses("This model does not support tools"),
    says({ content: good }),
    refuses("temperature is too high"),
  );
  const complete = structured(city, { attempts: 1 })(model);
  expect((await complete(request)).object).toEqual(object);
  await expect(complete(request)).rejects.toMatchObject({ kind: "bad-request" });
  expect(bodies.map((body) => [!!body.response_format, !!body.tools].join())).toEqual([
    "true,false",
    "false,true",
    "false,false",
    "true,false",
  ]);
});

it("tells a text function the schema, and streams its reply", async () => {
  const { events, call } = listener();
  const model = fromText((prompt) => (prompt.includes('"required":["city"]') ? good : "?"));
  await structured(city)(model)(request, call);
  expect([events[0], events.at(-1)]).toEqual([
    { type: "text", text: good },
    { type: "object", value: object },
  ]);
});

it("wraps a root that is not an object, and moves its references", async () => {
  const model = mock('{"value": [[], [[]]]}', "[[]]");
  const complete = structured({ type: "array", items: { $ref: "#" } })(model);
  expect((await complete(request)).object).toEqual([[], [[]]]);
  expect((await complete(request)).object).toEqual([[]]);
  expect(model.calls[0]?.request.responseFormat?.schema).toMatchObject({
    type: "object",
    properties: { value: { items: { $ref: "#/properties/value" } } },
  });
});

it("hands the caller's own tool calls back in the error", async () => {
  const complete = structured(city)(mock({ toolCalls: [{ name: "lookup" }] }));
  const error = await complete({ ...request, tools: [lookup] }).catch((thrown) => thrown);
  expect([error.code, error.partial.toolCalls[0].name]).toEqual(["tool-call", "lookup"]);
});

it("re-asks on an async refinement, gives the output, and adds up usage and cost", async () => {
  const schema = z.object({
    city: z
      .string()
      .refine(async (name) => name !== "X", "No such city")
      .transform((name) => name.length),
  });
  const paid = { usage: { inputTokens: 3, outputTokens: 1 }, cost: 0.25 };
  const model = mock({ text: '{"city":"X"}', ...paid }, { text: '{"city":"Oslo"}', ...paid });
  const { call, objects } = listener();
  expect(await structured(schema)(model)(request, call)).toMatchObject({
    object: { city: 4 },
    usage: { inputTokens: 6, outputTokens: 2 },
    cost: 0.5,
  });
  expect(model.calls[1]?.request.messages.at(-1)?.content).toContain("city: No such city");
  expect(objects()).toEqual([{ city: "Oslo" }, { city: 4 }]);
});

it("gives up after its attempts, names no key of the reply, and leaves nothing cached", async () => {
  const model = mock('{"Secret": "x"}');
  const complete = compose(structured(z.record(z.string(), z.number()), { attempts: 2 }), cache())(model);
  await expect(complete(request)).rejects.toThrow("It fails at: *. Attempts made: 2.");
  await expect(complete(request)).rejects.toMatchObject({ code: "schema-mismatch" });
  expect(model.calls).toHaveLength(4);
});

it("streams live with a reset on a restartable call", async () => {
  const { call, events, objects } = listener(true);
  await structured(city)(mock(['{"town":1}', '{"city":"Os"}'], { chunkSize: 1 }))(request, call);
  expect(objects()).toEqual(expect.arrayContaining([{ town: 1 }, { city: "O" }, { city: "Os" }]));
  expect(events.filter(({ type }) => type === "reset")).toHaveLength(1);
});

it("streams live with no reset when there is one attempt", async () => {
  const { call, events, objects } = listener();
  await expect(structured(city, { attempts: 1 })(mock('{"city":"Os'))(request, call)).rejects.toMatchObject({
    code: "truncated",
  });
  expect(objects()).toEqual([{ city: "Os" }]);
  expect(events).not.toContainEqual({ type: "reset" });
});

it("validates plain JSON Schema, with no help from prototypes", async () => {
  const { validate } = readSchema(
    Object.freeze({ type: "object", required: ["constructor"], properties: { list: { items: { type: "number" } } } }),
  );
  expect((await validate({ list: [1, "2"] })).issues?.map(({ path }) => path)).toEqual([[], ["list", 1]]);
  expect(await validate({ constructor: 1 })).toEqual({ value: { constructor: 1 } });
});

it.each([[null], [{ city: z.string() }], [z.date()], [{ type: "text" }]])(
  "refuses the bad schema %# at once",
  (schema) => {
    expect(() => structured(schema as never)).toThrow(/"schema"/);
  },
);

it.each([1, 3])(
  "obeys the laws with %i attempts",
  (attempts) =>
    checkLayer(() => structured(city, { attempts }), {
      reply: good,
      badOptions: {
        attempts: () => structured(city, { attempts: 0 }),
        mode: () => structured(city, { mode: "x" as never }),
      },
    }),
  30_000,
);
