import { inspect } from "node:util";
import { cache, semanticCache } from "@llayer/cache";
import { conversation, fitContext, memoryConversationStore } from "@llayer/context";
import { compose, explain, LlmError } from "@llayer/core";
import { failOpen, guardrails, judge } from "@llayer/guardrails";
import { pii } from "@llayer/pii";
import { fallback } from "@llayer/router";
import { stack } from "@llayer/stack";
import { structured } from "@llayer/structured";
import { mock } from "@llayer/testing";
import { toolLoop } from "@llayer/workflows";
import { describe, expect, it, vi } from "vitest";
import { z } from "zod";

const ssn = "536904399";
const ask = (content) => ({ model: "m", messages: [{ role: "user", content }] });
const chat = { metadata: { conversation: "c1", user: "ada" } };
const sent = (model) => JSON.stringify(model.calls.map(({ request }) => request));
const echo = () => mock(({ messages }) => `I have ${/<SSN_\d>/.exec(JSON.stringify(messages)) ?? "nothing"} here.`);

describe("a shared stream that breaks", () => {
  const breaking = () => mock({ text: "Dear <EMAIL_1>, we", delayMs: 5, error: new LlmError("network", "Cut.") });
  const withPartial = (next) => (request, call) =>
    next(request, call).catch(() => {
      const partial = { parts: [], text: "Dear <EMAIL_1>", toolCalls: [] };
      throw new LlmError("network", "Cut.", {
        partial,
        status: 502,
        cause: new LlmError("network", "Cut.", { partial }),
      });
    });

  it("gives each caller an error of their own", async () => {
    const model = breaking();
    const complete = compose(pii(), cache(), withPartial)(model);
    const addresses = ["ada@lovelace.org", "bo@diddley.org", "cy@twombly.org"];
    const errors = await Promise.all(
      addresses.map((address) => complete(ask(`Write to ${address}`), { onEvent() {} }).catch((error) => error)),
    );
    expect(model.calls).toHaveLength(1);
    expect(errors.map(({ partial }) => partial.text)).toEqual(addresses.map((address) => `Dear ${address}, we`));
    expect(new Set(errors.map(({ cause }) => cause)).size).toBe(3);
    expect(errors[2]).toMatchObject({ kind: "network", status: 502, retryable: true, message: "Cut." });
    expect(inspect(errors)).not.toContain("@");
  });
});

describe("a value that was once hidden", () => {
  it("stays hidden when the tool result that gave it away is not in the history", async () => {
    const model = mock({ toolCalls: [{ name: "lookup" }] }, "It is <SSN_1>.", "Yes, <SSN_1>.");
    const tools = { lookup: { parameters: z.object({}), run: () => ({ ssn }) } };
    const complete = compose(conversation(), toolLoop({ tools }), pii())(model);
    expect((await complete(ask("What is on file?"), chat)).text).toBe(`It is ${ssn}.`);
    expect((await complete(ask("Sure?"), chat)).text).toBe(`Yes, ${ssn}.`);
    expect(sent(model)).not.toContain(ssn);
  });

  it.each(["placeholder", "mask"])("stays hidden after a trim, in another process, in %s mode", async (mode) => {
    const [model, store] = [echo(), memoryConversationStore()];
    const process = () => compose(conversation({ name: "app", store, maxTurns: 1 }), pii({ mode }))(model);
    for (const words of [`My SSN is ${ssn}.`, "And?", "And?", `Is ${ssn} right?`]) await process()(ask(words), chat);
    expect(sent(model)).not.toContain(ssn);
  });

  it("stays hidden in a history that its caller trims, with rememberBy, for that caller and for a while", async () => {
    const model = echo();
    const complete = pii({ rememberBy: "user", rememberMs: 1_000 })(model);
    const now = vi.spyOn(performance, "now").mockReturnValue(0);
    await complete(ask(`My SSN is ${ssn}.`), chat);
    const repeat = (metadata) => complete(ask(`Is ${ssn} right?`), { metadata }).then(({ text }) => text.includes(ssn));
    const others = [{ user: "bo" }, { user: "ada", tenant: "zenith" }, {}];
    expect(await Promise.all([{ user: "ada" }, ...others].map(repeat))).toEqual([true, false, false, false]);
    expect(sent(model)).toContain("Is <SSN_1> right?");
    now.mockReturnValue(1_000);
    expect(await repeat({ user: "ada" })).toBe(false);
  });

  it("is not hidden in another conversation, nor kept after this one is forgotten", async () => {
    const [model, history] = [echo(), conversation()];
    const complete = compose(history, pii())(model);
    await complete(ask(`My SSN is ${ssn}.`), chat);
    await complete(ask(`Order ${ssn}`), { metadata: { conversation: "c2" } });
    await history.forget("c1");
    await complete(ask(`Order ${ssn}`), chat);
    expect(model.calls.slice(1).map(({ request }) => request.messages[0].content)).toEqual(
      Array(2).fill(`Order ${ssn}`),
    );
  });

  it("does not reach a summariser that has no pii of its own, and is back in the summary", async () => {
    const [model, bare] = [echo(), echo()];
    const history = conversation({
      maxTurns: 1,
      summarize: async (messages, call) => (await bare({ messages }, call)).text,
    });
    const complete = compose(history, pii())(model);
    for (const words of [`My SSN is ${ssn}.`, "And?", "And?"]) await complete(ask(words), chat);
    expect(bare.calls).toHaveLength(2);
    expect(sent(model) + sent(bare)).not.toContain(ssn);
    expect((await history.history("c1"))[0].content).toContain(ssn);
  });

  it("does not reach the summariser of a turn that overlapped the one that hid it", async () => {
    let release = () => {};
    const held = new Promise((resolve) => (release = resolve));
    const model = mock(({ messages }) => {
      if (messages[0].content === "Slow?") return held.then(() => "Yes.");
      return messages.length === 1 ? { toolCalls: [{ name: "lookup" }] } : "I have <SSN_1> here.";
    });
    const tools = { lookup: { parameters: z.object({}), run: () => ({ ssn }) } };
    const summarize = vi.fn(() => "Short.");
    const history = conversation({ maxTurns: 1, summarize });
    const complete = compose(history, toolLoop({ tools }), pii())(model);
    const slow = complete(ask("Slow?"), chat);
    await complete(ask("What is on file?"), chat);
    release();
    await slow;
    expect(JSON.stringify(summarize.mock.calls[0][0])).toContain("I have <SSN_1> here.");
  });

  it("stays hidden from a sub-agent and from a judge, which get the reply without the cue", async () => {
    const helper = mock("Noted.");
    const run = ({ task }, call) => pii()(helper)(ask(task), call);
    const tools = { file: { parameters: z.object({ task: z.string() }), run } };
    const model = mock({ toolCalls: [{ name: "file", arguments: { task: "File <SSN_1>." } }] }, "Filed <SSN_1>.");
    await compose(toolLoop({ tools }), pii())(model)(ask(`My SSN is ${ssn}.`));
    const critic = judge(pii()(helper), { model: "m", policy: "Be polite." });
    await compose(guardrails({ output: [failOpen(critic)] }), pii())(model)(ask(`My SSN is ${ssn}.`));
    expect(sent(helper)).toMatch(/File <SSN_1>.*Filed <SSN_1>/);
    expect(sent(helper)).not.toContain(ssn);
  });

  it("is masked in the log of a reply that repeats it without its cue", async () => {
    const lines = [];
    const logger = { info: (fields) => lines.push(fields), error: (fields) => lines.push(fields) };
    const complete = stack({ targets: { complete: echo() }, pii: true, logging: { logger, text: true } });
    await complete(ask(`My SSN is ${ssn}.`));
    await complete.logging.flush();
    expect(lines).toMatchObject([{ promptText: "user: My SSN is [SSN].", replyText: "I have [SSN] here." }]);
  });

  it("is masked in the log of a call that was refused before it reached pii", async () => {
    const lines = [];
    const logger = { info() {}, error: (fields) => lines.push(fields) };
    const config = { pii: true, logging: { logger, text: true }, rateLimit: { limits: [{ requests: 2, per: "day" }] } };
    const inner = stack({ targets: { complete: echo() }, ...config });
    const complete = conversation({ maxTurns: 1 })(inner);
    for (const words of [`My SSN is ${ssn}.`, "And?", "And?"]) await complete(ask(words), chat).catch(() => {});
    await inner.logging.flush();
    expect(lines).toMatchObject([{ promptText: expect.stringContaining("I have [SSN] here.") }]);
  });

  it.each([
    [
      "pii is outside toolLoop",
      () => pii()(toolLoop({ tools: { t: { parameters: z.object({}), run() {} } } })(mock())),
    ],
    ["fitContext is outside pii", () => fitContext()(fallback([fitContext()(pii()(mock()))]))],
  ])("could get out where %s, which is warned of", (words, build) => {
    expect(explain(build()).warnings).toEqual([expect.stringContaining(words)]);
  });
});

describe("a similar question", () => {
  const similar = (model) => compose(pii(), semanticCache({ embed: async () => [1] }))(model);

  it("is not answered from the cache where two placeholders could change places", async () => {
    const complete = similar(mock("From <EMAIL_1> to <EMAIL_2>.", "From <EMAIL_2> to <EMAIL_1>."));
    await complete(ask("Send it from ada@lovelace.org to bo@diddley.org"));
    const reply = await complete(ask("Send it to bo@diddley.org from ada@lovelace.org"));
    expect(reply.text).toBe("From ada@lovelace.org to bo@diddley.org.");
  });

  it("is not answered about another person of the same history", async () => {
    const complete = similar(mock("About <EMAIL_1>.", "About <EMAIL_2>."));
    const history = [...ask("ada@lovelace.org and bo@diddley.org").messages, { role: "assistant", content: "Yes?" }];
    const about = (address) => complete({ messages: [...history, ...ask(`Who is ${address}?`).messages] });
    await about("ada@lovelace.org");
    expect((await about("bo@diddley.org")).text).toBe("About bo@diddley.org.");
  });

  it("is still a hit with one placeholder", async () => {
    const complete = similar(mock("Done, <EMAIL_1>."));
    await complete(ask("Write to ada@lovelace.org"));
    expect(await complete(ask("Mail bo@diddley.org"))).toMatchObject({ text: "Done, bo@diddley.org.", cached: true });
  });
});

describe("a schema beneath pii", () => {
  const fields = z.object({
    email: z.email(),
    phone: z.string().regex(/^\+\d{10,14}$/),
    others: z.array(z.object({ format: z.email().nullable() })),
    day: z.iso.date(),
    airport: z.string().regex(/^[A-Z]{3}$/),
  });
  const question = ask("I am ada@lovelace.org, phone +14155552671.");

  it.each(["native", "tool"])(
    "lets the model answer with placeholders in %s mode, and keeps its other rules",
    async (mode) => {
      const answer = { email: "<EMAIL_1>", phone: "<PHONE_1>", others: [], day: "2027-01-31", airport: "OSL" };
      const model = mock(
        mode === "tool" ? { toolCalls: [{ name: "final_answer", arguments: answer }] } : JSON.stringify(answer),
      );
      const { object } = await compose(structured(fields, { mode }), pii())(model)(question);
      expect(object).toMatchObject({ email: "ada@lovelace.org", phone: "+14155552671" });
      const { responseFormat, tools } = model.calls[0].request;
      const { email, phone, others, day, airport } = (responseFormat?.schema ?? tools[0].parameters).properties;
      expect([email, phone, others.items.properties.format.anyOf[0]]).toEqual(Array(3).fill({ type: "string" }));
      expect([day.format, airport.pattern]).toEqual(["date", "^[A-Z]{3}$"]);
    },
  );

  it("quotes no hidden value", async () => {
    const model = mock('{"to":"<EMAIL_1>"}');
    const choice = z.object({ to: z.enum(["ada@lovelace.org", "nobody"]) });
    const { object } = await compose(structured(choice, { mode: "native" }), pii())(model)(question);
    expect(object).toEqual({ to: "ada@lovelace.org" });
    expect(model.calls[0].request.responseFormat.schema.properties.to.enum).toEqual(["<EMAIL_1>", "nobody"]);
  });
});
