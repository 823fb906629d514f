#!/usr/bin/env node
import { modelFor } from "./model.js";
import { startServer } from "./server.js";

const examples = [
  "{ documents { title summary } }",
  '{ ask(question: "How many attempts does retry make?") { text confidence sources { title } } }',
  'subscription { answer(question: "What does a budget cap?") { text sources { title } } }',
];

function curl(url: string, query: string): string {
  const accept = query.startsWith("subscription") ? " -N -H 'accept: text/event-stream'" : "";
  return `curl ${url}${accept} -H 'content-type: application/json' -d '${JSON.stringify({ query })}'`;
}

async function main(): Promise<void> {
  const port = process.env.PORT?.trim() || "4000";
  if (!/^\d+$/.test(port) || Number(port) > 65_535) throw new Error(`PORT must be from 0 to 65535, not "${port}".`);

  const name = process.env.LLAYER_MODEL?.trim() || "simulator";
  const { fake, target } =
    name === "simulator"
      ? await (await import("./simulated.js")).simulatedProvider({ tokensPerSecond: 80 })
      : { fake: undefined, target: name };
  const server = await startServer(modelFor(target), Number(port));
  for (const signal of ["SIGINT", "SIGTERM"]) {
    process.once(signal, () => void server.close().then(() => fake?.close()));
  }

  console.log(
    fake
      ? "The model is simulated: answers are extracts, and no key is used. For a real one, set LLAYER_MODEL=provider/model."
      : `The model is ${name}, and calls to it are paid for with your key.`,
  );
  console.log([`Listening at ${server.url}. Try:`, ...examples.map((query) => curl(server.url, query))].join("\n\n"));
}

main().catch((error: unknown) => {
  console.error(`Could not start; check PORT and LLAYER_MODEL. ${error instanceof Error ? error.message : error}`);
  process.exit(1);
});
