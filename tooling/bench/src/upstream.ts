export const model = "gpt-4o-mini";
export const apiKey = "made-up-key";
// Never connected to: every contender is given the in-memory fetch.
export const baseUrl = "http://127.0.0.1/v1";
export const answer = "Sunlight scatters off the air, and blue light most of all.";

const head = { id: "chatcmpl-bench", created: 1, model };
const usage = (tokens: number): object => ({ prompt_tokens: 14, completion_tokens: tokens, total_tokens: 14 + tokens });
const words = ["The", " light", " of", " the", " sky", " is", " blue", " by", " day", ".\n"];

export const completionBody = JSON.stringify({
  ...head,
  object: "chat.completion",
  choices: [{ index: 0, message: { role: "assistant", content: answer }, finish_reason: "stop" }],
  usage: usage(12),
});

export const answering = async (): Promise<Response> =>
  new Response(completionBody, { headers: { "content-type": "application/json" } });

/** A fetch whose reply is `count` OpenAI chunks, one to a read, and the text that they add up to. */
export function streaming(count: number): { fetch: () => Promise<Response>; text: string } {
  const event = (choices: readonly object[], rest?: object): string =>
    `data: ${JSON.stringify({ ...head, object: "chat.completion.chunk", choices, ...rest })}\n\n`;
  const texts = Array.from({ length: count }, (_, at) => words[at % words.length] ?? "");
  const reads = [
    ...texts.map((content, at) =>
      event([{ index: 0, delta: { ...(at === 0 && { role: "assistant" }), content }, finish_reason: null }]),
    ),
    event([{ index: 0, delta: {}, finish_reason: "stop" }]),
    event([], { usage: usage(count) }),
    "data: [DONE]\n\n",
  ].map((text) => new TextEncoder().encode(text));
  return {
    text: texts.join(""),
    async fetch() {
      let next = 0;
      const pull = (controller: ReadableStreamDefaultController): void => {
        controller.enqueue(reads[next++]);
        if (next === reads.length) controller.close();
      };
      return new Response(new ReadableStream({ pull }), { headers: { "content-type": "text/event-stream" } });
    },
  };
}

let asked = 0;

/** Never the same twice, so that the cache always misses. */
export function question(): string {
  return `Why is the sky blue? This is question ${asked++}.`;
}

export const messages = (): [{ role: "user"; content: string }] => [{ role: "user", content: question() }];
