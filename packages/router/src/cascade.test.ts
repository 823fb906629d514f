import { type Completion, explain, LlmError, type Note, stream } from "@llayer/core";
import { retry } from "@llayer/retry";
import { checkLayer, mock } from "@llayer/testing";
import { expect, it } from "vitest";
import { cascade, fallback } from "./index.js";

const request = { messages: [] };
const down = new LlmError("server", "Down.");
const accept = async ({ text }: Completion) => text !== "Unsure.";

async function seen(complete: Parameters<typeof stream>[0], restartable = false) {
  const shown: string[] = [];
  for await (const event of stream(complete, request, { restartable })) {
    if (event.type !== "usage") shown.push(event.type === "text" ? event.text : event.type);
  }
  return shown;
}

it.each([true, false])("obeys the laws when the check gives %s", (verdict) =>
  checkLayer(() => (next) => cascade([verdict ? next : mock("Unsure."), next], { accept: () => verdict }), {
    badOptions: { accept: () => cascade([mock()], undefined as never) },
  }),
);

it("stops at the first accepted reply, and gives each target its model", async () => {
  const [small, medium, large] = [mock("Unsure."), mock("Paris."), mock()];
  const targets = Object.entries({ small, medium, large }).map(([model, complete]) => ({ model, complete }));
  const notes: Note[] = [];
  const complete = cascade(targets, { accept });
  expect((await complete(request, { onNote: (note) => notes.push(note) })).text).toBe("Paris.");
  expect([medium.calls[0]?.request.model, large.calls.length]).toEqual(["medium", 0]);
  expect(notes).toEqual([
    { layer: "cascade", type: "rejected", target: "small" },
    { layer: "cascade", type: "answered", target: "medium" },
  ]);
  expect(explain(complete).layers).toEqual(["cascade"]);
});

it("lets explain see the layers of its targets", () => {
  const complete = cascade([{ model: "small", complete: retry()(mock()) }], { accept });
  expect(explain(complete).targets?.[0]?.layers).toEqual(["retry"]);
});

it("hides a rejected reply, or takes it back on a restartable call", async () => {
  const complete = cascade([mock("Unsure."), mock("Paris.")], { accept });
  expect(await seen(complete)).toEqual(["Paris."]);
  expect(await seen(complete, true)).toEqual(["Unsure.", "reset", "Paris."]);
});

it("moves on from a cut stream that it was holding", async () => {
  expect(await seen(cascade([mock({ text: "Par", error: down }), mock("Paris.")], { accept }))).toEqual(["Paris."]);
});

it("streams the last target live, and judges it only when asked", async () => {
  const shown: string[] = [];
  const cut = cascade([mock("Unsure."), mock({ text: "Par", error: down })], { accept });
  await expect(cut(request, { onEvent: ({ type }) => void shown.push(type) })).rejects.toBe(down);
  expect(shown).toEqual(["text"]);
  const targets = [mock(down), mock("Unsure.")];
  expect((await cascade(targets, { accept })(request)).text).toBe("Unsure.");
  const error = await cascade(targets, { accept, judgeLast: true })(request).catch((thrown) => thrown);
  expect([error.kind, error.errors.length, error.errors[0]]).toEqual(["invalid-output", 2, down]);
});

it("follows the error table, for targets and for the check", async () => {
  const refused = new LlmError("bad-request", "Refused.");
  const strong = mock("{}");
  await expect(cascade([mock(refused), strong], { accept })(request)).rejects.toBe(refused);
  expect(strong.calls).toEqual([]);
  const notes: Note[] = [];
  const parsed = cascade([mock("Not JSON."), strong], { accept: ({ text }) => Boolean(JSON.parse(text)) });
  expect((await parsed(request, { onNote: (note) => notes.push(note) })).text).toBe("{}");
  expect(notes.map(({ type }) => type)).toEqual(["check-failed", "answered"]);
});

it("leaves a rejected target open to a fallback above", async () => {
  const cheap = mock("Unsure.");
  expect((await fallback([cascade([cheap, mock(down)], { accept }), cheap])(request)).text).toBe("Unsure.");
});
