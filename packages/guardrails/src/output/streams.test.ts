import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { blocked, streamed, whole } from "../../test/output-replies.js";
import { allowedUrls, noPromptLeak, noSecrets, safeHtml } from "../index.js";

const urlBits = `https://good.example|https:|//|/|bad.example|www.|](|]:|]|(|)|<|>|"|'| src|=|&#47;|@|\\|\n| |a|😀|data:|,`;
const htmlBits = "<|>|/|b|script|img| |!|<b>|<a>|br|\n|😀";
const leakBits = "never |OFFER|more|than |[[|x]]|can-ary|12|345| |\u200b|ﬁfty|😀|n";
const pem = `-----BEGIN PRIVATE KEY-----|-----END PRIVATE KEY-----|${"Ab1+".repeat(5)}`;
const secretBits = `sk-|${"A1".repeat(6)}|open| sesame|s|-|.| |\n|\\n|eyJa.b.|${pem}`;
const leak = noPromptLeak({ canary: "canary12", markers: ["[[x]]"], overlap: 3 });
const values = ["open sesame", "open sesames"];

function textsOf(bits: string) {
  return fc.array(fc.constantFrom(...bits.split("|")), { maxLength: 12, size: "max" }).map((all) => all.join(""));
}

function splitsOf(text: string) {
  return [text.split(""), ...Array.from({ length: text.length }, (_, at) => [text.slice(0, at), text.slice(at)])];
}

const check = (bits: string, test: (text: string) => Promise<void>) =>
  fc.assert(fc.asyncProperty(textsOf(bits), test), { seed: 5, numRuns: 200 });

describe("output guards on a stream", { timeout: 60_000 }, () => {
  it.each([
    ["allowedUrls", allowedUrls(["good.example"], { action: "remove" }), urlBits],
    ["safeHtml, escaping", safeHtml(), htmlBits],
    ["safeHtml, removing", safeHtml({ action: "remove" }), htmlBits],
    ["noPromptLeak", leak, leakBits],
    ["noSecrets", noSecrets({ values, action: "remove" }), secretBits],
  ])("%s gives the unstreamed result at every split", (_name, guard, bits) =>
    check(bits, async (text) => {
      const expected = await whole(guard, text);
      for (const pieces of splitsOf(text)) {
        const { result, shown } = await streamed(guard, pieces);
        expect(result).toBe(expected);
        if (expected !== blocked) expect(shown).toBe(expected);
      }
    }),
  );

  it.each([
    [allowedUrls(["good.example"]), "https://good.example.bad.example/x"],
    [leak, "Never  offer MORE"],
    [leak, "c a n a r y 1 2"],
    [noSecrets({ values }), "open sesame"],
    [noSecrets(), `sk-${"A1".repeat(12)}`],
    [noSecrets(), `-----BEGIN RSA PRIVATE KEY-----\n${"Ab1+".repeat(8)}`],
  ])("releases no character of a blocked span (%#)", async (guard, span) => {
    for (const pieces of splitsOf(`Well: ${span} and so on`)) {
      const { result, shown } = await streamed(guard, pieces);
      expect(result).toBe(blocked);
      expect("Well: ".startsWith(shown)).toBe(true);
    }
  });

  it("leaves no tag but plain formatting, whatever a removal joins", () =>
    check(htmlBits, async (text) => {
      const safe = await whole(safeHtml({ action: "remove" }), text);
      expect(safe.replace(/<\/?(?:b|br) ?\/?>/g, "_")).not.toMatch(/<[a-z/!?]/i);
    }));

  it("shows decided text before the reply ends", async () => {
    const text = "Read https://good.example if a < b, then stop. ";
    for (const guard of [allowedUrls(["good.example"]), safeHtml(), leak, noSecrets({ values })]) {
      expect((await streamed(guard, text.split(""))).live).toBe(text);
    }
  });
});
