import { type Complete, completion, type Message } from "@llayer/core";
import fc from "fast-check";
import { expect, it } from "vitest";
import { type BannedTermsOptions, bannedTerms } from "../index.js";
import { guardrails } from "../layer/guardrails.js";

const messages: Message[] = [{ role: "user", content: "Hello" }];

async function reply(terms: string[], pieces: string[], options: BannedTermsOptions, isStreamed = true) {
  let shown = "";
  const afterEach: string[] = [];
  const source: Complete = async (_, call) => {
    for (const text of pieces) {
      await call?.onEvent?.({ type: "text", text });
      afterEach.push(shown);
    }
    return completion(pieces.join(""));
  };
  const onEvent = (event: { type: string; text?: string }) => {
    if (event.type === "text") shown += event.text;
  };
  const complete = guardrails({ output: [bannedTerms(terms, options)] })(source);
  const outcome = await complete({ messages }, isStreamed ? { onEvent } : {}).then(
    ({ text }) => text,
    (error) => `error: ${error.kind}`,
  );
  return { outcome, shown, afterEach };
}

it.each([
  ["cat", "A CAT, a category, a bobcat.", "A ***, a category, a bobcat."],
  ["cat", "ｃａｔ \u0441\u0430t c\u200bat ca\u0301t\u0301", "*** *** *** ***"],
  ["cat", "e\u0301cat cat\u00ads", "e\u0301cat cat\u00ads"],
  ["blue heron", "blue \r\n\u00a0heron!", "***!"],
  ["c++", "I like C++.", "I like ***."],
  ["秘密", "这是秘密文件", "这是***文件"],
  ["cat", "这是cat文件", "这是***文件"],
  ["ลับ", "ความลับของ", "ความ***ของ"],
  ["사과", "사과를 사관", "***를 사관"],
])("masks %s in %s", async (term, text, masked) => {
  expect(await reply([term], [...text], { action: "mask" })).toMatchObject({ outcome: masked, shown: masked });
});

it("takes the longest of thousands of terms, and parts of words when asked", async () => {
  const terms = [...Array.from({ length: 5000 }, (_, index) => `item${index}`), "item7 b"];
  expect((await reply(terms, ["item4999 item5000 item7 b"], { action: "mask" })).outcome).toBe("*** item5000 ***");
  expect((await reply(["cat"], ["bobcats"], { action: "mask", mask: "#", wholeWords: false })).outcome).toBe("bob#s");
});

it("holds back only what could still become a term", async () => {
  const { afterEach } = await reply(["blue heron"], ["a bl", "ue ", "sky", " trueblue"], {});
  expect(afterEach).toEqual(["a ", "a ", "a blue sky", "a blue sky trueblue"]);
});

it("gives the same at every split, and releases nothing of a blocked term", async () => {
  const terms = ["ab", "ab c", "b b a", "秘密", "ss"];
  const atoms = ["a", "b", "ab", "c", " ", "\n", "\u200b", "\u200b".repeat(15), "\u0301", "𝐚", "秘", "密", "ß", "."];
  const texts = fc.array(fc.constantFrom(...atoms), { minLength: 1, maxLength: 14 }).map((list) => list.join(""));
  await fc.assert(
    fc.asyncProperty(texts, fc.boolean(), async (text, wholeWords) => {
      const masking = { action: "mask", mask: "#", wholeWords } as const;
      const { outcome: masked } = await reply(terms, [text], masking, false);
      const splits = Array.from({ length: text.length }, (_, at) => [text.slice(0, at), text.slice(at)]);
      for (const pieces of [text.split(""), ...splits]) {
        expect(await reply(terms, pieces, masking)).toMatchObject({ outcome: masked, shown: masked });
        const { outcome, shown } = await reply(terms, pieces, { wholeWords });
        expect(outcome).toBe(masked.includes("#") ? "error: blocked" : text);
        expect(masked.split("#")[0]?.startsWith(shown)).toBe(true);
      }
    }),
    { seed: 5, numRuns: 120 },
  );
});

it("reads tool arguments", async () => {
  const source: Complete = async () =>
    completion([{ type: "tool-call", id: "1", name: "say", arguments: '{"text":"a\\n\\u0063at"}' }]);
  const result = await guardrails({ output: [bannedTerms(["cat"], { action: "mask" })] })(source)({ messages });
  expect(result.toolCalls[0]?.arguments).toBe('{"text":"a\\n***"}');
});

it("reads user messages across their parts, and tool results, but not the system prompt", async () => {
  const echo: Complete = async (request) => completion(JSON.stringify(request.messages));
  const conversation = (first: string, second: string, result: string): Message[] => [
    { role: "system", content: "Never say cat." },
    { role: "user", content: [first, second].map((text) => ({ type: "text", text })) },
    { role: "tool", toolCallId: "1", content: JSON.stringify({ result }) },
  ];
  const request = { messages: conversation("a c", "at sat", "a\ncat") };
  const { text } = await guardrails({ input: [bannedTerms(["cat"], { action: "mask" })] })(echo)(request);
  expect(JSON.parse(text)).toEqual(conversation("a ***", " sat", "a\n***"));
  await expect(guardrails({ input: [bannedTerms(["cat"])] })(echo)(request)).rejects.toMatchObject({ kind: "blocked" });
});

it("refuses a blank or overlong term at once", () => {
  expect(() => bannedTerms(["cat", " \u200b"])).toThrow("terms[1]");
  expect(() => bannedTerms(["a".repeat(201)])).toThrow("200 characters");
  expect(() => bannedTerms("cat" as never)).toThrow('"terms" must be a list');
});
