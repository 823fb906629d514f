import { compose } from "@llayer/core";
import { budget } from "@llayer/cost";
import { pii } from "@llayer/pii";
import { retry } from "@llayer/retry";
import { wrapFetch } from "@llayer/server";
import { simulator } from "@llayer/testing";
import { paint, printable } from "../terminal.js";

interface ClientRun {
  readonly text: string;
  /** The prompt as the provider read it. */
  readonly received: string;
  readonly requests: number;
  readonly costUsd: number;
}

const line = "new OpenAI({ fetch: wrapFetch(compose(pii(), retry(), budget({ limits }))) })";

/** Asks through the official `openai` client, whose provider is simulated and fails once. */
export async function askWithOwnClient(question: string, signal: AbortSignal): Promise<ClientRun> {
  const [{ default: OpenAI }, provider] = await Promise.all([import("openai"), simulator({ faults: [503] })]);
  try {
    const limits = [{ usd: 5, per: "day" } as const];
    const fetch = wrapFetch(compose(pii(), retry(), budget({ limits })));
    const client = new OpenAI({
      fetch,
      baseURL: provider.baseUrl,
      apiKey: "made-up",
      organization: null,
      project: null,
    });
    const { data, response } = await client.chat.completions
      .create({ model: "gpt-4o-mini", messages: [{ role: "user", content: question }] }, { signal })
      .withResponse();
    return {
      text: data.choices[0]?.message.content ?? "",
      received: provider.requests.at(-1)?.prompt ?? "",
      requests: provider.requests.length,
      costUsd: Number(response.headers.get("x-llayer-cost")),
    };
  } finally {
    await provider.close();
  }
}

export function printClientRun({ text, received, requests, costUsd }: ClientRun): void {
  console.log(`\n${paint("bold", "Under the official openai client")}\n${paint("dim", line)}`);
  console.log(`${paint("bold", "It sent")}   ${printable(received)}`);
  console.log(`${paint("bold", "It got")}    ${printable(text)}`);
  console.log(`That took ${requests} requests, since the first met a 503, and would have cost $${costUsd.toFixed(6)}.`);
}
