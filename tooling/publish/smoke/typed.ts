// The README's job, compiled as ESM and as CommonJS against the installed declarations.
import { type Complete, compose, defaults, stream } from "@llayer/core";
import { openai } from "@llayer/providers-openai";
import { retry } from "@llayer/retry";
import { simulator } from "@llayer/testing";

// @ts-expect-error Declarations that had decayed to `any` would accept this.
export const misuse = (): unknown => retry({ attempts: "three" });

async function main(): Promise<void> {
  const provider = await simulator({ faults: [503], reply: "The sky scatters blue light." });
  const reliable = compose(defaults({ model: "gpt-4o-mini" }), retry({ baseMs: 1 }));
  const complete: Complete = reliable(openai({ apiKey: "made-up", baseUrl: provider.baseUrl }));
  try {
    for await (const event of stream(complete, { messages: [{ role: "user", content: "Why is the sky blue?" }] })) {
      if (event.type === "text") process.stdout.write(event.text);
    }
  } finally {
    await provider.close();
  }
}

void main();
