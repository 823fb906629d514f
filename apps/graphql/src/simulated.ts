import type { StackTarget } from "@llayer/stack";
import { type Simulator, type SimulatorOptions, type SimulatorRequest, simulator } from "@llayer/testing";
import { search } from "./search.js";

const sentencesOf = (text: string): string[] => text.split(/(?<=[.!?])\s+/);

/** No model is involved: a summary is the first sentence, and an answer is the sentence nearest to the question. */
function extract({ prompt, body }: SimulatorRequest): string {
  const isSummary = JSON.stringify(body.messages).includes('"Summarize the user');
  if (isSummary) return `(Simulated) ${sentencesOf(prompt)[0]}`;

  const [sources = "", ...question] = prompt.split("\n\nQuestion: ");
  const sentences = sources.split("\n").flatMap((line, at) => {
    const source: { text: string } = JSON.parse(line.slice(line.indexOf("{")));
    return sentencesOf(source.text).map((text) => ({ text, number: at + 1 }));
  });
  const [best = sentences[0]] = search(sentences, question.join(" "));
  if (!best) return "(Simulated) There are no sources.";
  const text = `(Simulated) ${best.text} [${best.number}]`;
  return body.response_format ? JSON.stringify({ text, confidence: 0.5 }) : text;
}

export async function simulatedProvider(options?: SimulatorOptions): Promise<{ fake: Simulator; target: StackTarget }> {
  const fake = await simulator({ reply: extract, ...options });
  // With a key of its own, the adapter never reads the one in the environment.
  return { fake, target: { provider: "openai", model: "simulator", baseUrl: fake.baseUrl, apiKey: "made-up" } };
}
