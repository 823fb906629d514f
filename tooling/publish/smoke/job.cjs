// The smoke test. `load` is `require`, `import()` or a bundle's table, so one text serves every format and runtime.

function check(what, actual, expected) {
  const [got, wanted] = [actual, expected].map((value) => JSON.stringify(value));
  if (got !== wanted) throw new Error(`${what}: got ${got}, expected ${wanted}`);
}

const ask = (content) => ({ messages: [{ role: "user", content }] });

/** The first answer is an error, and the second holds a placeholder, which only `pii` can turn into the address. */
exports.simulatorOptions = { faults: [503], reply: "I will write to <EMAIL_1> today." };

async function streamThroughTheStack(load, baseUrl) {
  const [{ stream }, { stack }] = [await load("@llayer/core"), await load("@llayer/stack")];
  const complete = stack({
    targets: [{ provider: "openai", model: "gpt-4o-mini", baseUrl, apiKey: "made-up" }],
    retry: { baseMs: 1 },
    pii: true,
    cache: true,
  });
  const request = ask("Write to ada@example.com");
  const layers = new Set();
  const reply = stream(complete, request, { onNote: (note) => layers.add(note.layer) });
  const pieces = [];
  for await (const event of reply) if (event.type === "text") pieces.push(event.text);
  const { text, cost } = await reply.completion;

  check("the reply", text, "I will write to ada@example.com today.");
  check("the streamed text", pieces.join(""), text);
  check("it came in pieces", pieces.length > 1, true);
  check("it was retried", layers.has("retry"), true);
  check("the catalogue priced it", cost > 0, true);
  check("the second call was cached", (await complete(request)).cached, true);
}

/** The adapter that throws is loaded by `import()`, so under CommonJS it has another copy of core. */
async function recogniseAnError(load) {
  const [{ LlmError }, { stack }] = [await load("@llayer/core"), await load("@llayer/stack")];
  const refuse = async () => Response.json({ error: { message: "Unknown key." } }, { status: 401 });
  const complete = stack({ targets: [{ provider: "anthropic", model: "any", fetch: refuse, apiKey: "made-up" }] });
  const error = await complete(ask("Hello")).catch((thrown) => thrown);
  check("the error's kind and class", [error.kind, error instanceof LlmError], ["auth", true]);
}

/** What loads on first need, which importing an entry point does not reach. */
const lazyPaths = {
  async tokenizer(load) {
    const { countTokens } = await load("@llayer/context");
    const count = (text) => countTokens({ model: "gpt-4o", ...ask(text) });
    check("tokens in two more long words", (await count("the information international")) - (await count("the")), 2);
  },
  async nameLists(load) {
    const { detect } = await load("@llayer/pii");
    const text = "The parcel went to Maria Gonzalez on Friday.";
    const names = (await detect(text, { types: ["name"] })).map(({ start, end }) => text.slice(start, end));
    check("names", names, ["Maria Gonzalez"]);
  },
  async liquid(load) {
    const { prompt } = await load("@llayer/prompts");
    const { messages } = await prompt({ name: "greet", template: "Hello {{ who | upcase }}" }).render({ who: "Ada" });
    check("the rendered prompt", messages, ask("Hello ADA").messages);
  },
  async jsonSchema(load) {
    const { readSchema } = await load("@llayer/structured");
    const { validate } = readSchema({ type: "object", properties: { age: { type: "integer" } }, required: ["age"] });
    check("a valid object", (await validate({ age: 36 })).value, { age: 36 });
    check("an invalid one has issues", (await validate({ age: "old" })).issues?.length > 0, true);
  },
};

exports.smoke = async (load, entries, baseUrl) => {
  for (const entry of entries) {
    const names = Object.keys(await load(entry)).filter((name) => name !== "default");
    check(`${entry} has exports`, names.length > 0, true);
  }
  await streamThroughTheStack(load, baseUrl);
  await recogniseAnError(load);
  for (const path of Object.values(lazyPaths)) await path(load);
  return `${entries.length} entry points, a stream through the stack, ${Object.keys(lazyPaths).join(", ")}`;
};
