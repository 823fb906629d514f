import { expect, it } from "vitest";
import { blocked, streamed, whole } from "../../test/output-replies.js";
import { allowedUrls, grounded, noPromptLeak, noSecrets, safeHtml } from "../index.js";

const urls = allowedUrls(["good.example"], { action: "remove" });
const html = safeHtml({ action: "remove" });
const secrets = noSecrets({ values: ["aaaaaaab"], action: "remove" });
const cases = [
  [urls, "", "]("],
  [urls, "](", " "],
  [urls, " src", " "],
  [urls, ' src="', "' src "],
  [urls, "https://good.example/", "."],
  [urls, "https://good.example/&#", "0"],
  [urls, "", "www.a"],
  [urls, "", "a-"],
  [html, "<a", " "],
  [html, "", "<aaaaaaaaa"],
  [noPromptLeak({ canary: false }), "", "You are Ada, the refund agent. Never offer more than "],
  [secrets, "", "a"],
  [secrets, "", "eyJ-"],
  [secrets, "", "-----BEGIN PRIVATE KEY----- "],
  [grounded({ sources: "a", numbers: true }), "1.", "0"],
  [grounded({ sources: "a" }), "", "b"],
] as const;

// Quadratic work on these would not end.
it.each(cases)(
  "gets through 1 MB streamed and 10 MB whole of a worst case (%#)",
  { timeout: 120_000 },
  async (guard, head, unit) => {
    const textOf = (length: number) => head + unit.repeat(length / unit.length);
    const small = textOf(1e6);
    const pieces = Array.from({ length: Math.ceil(small.length / 1000) }, (_, at) =>
      small.slice(at * 1000, (at + 1) * 1000),
    );
    const { result, shown } = await streamed(guard, pieces);
    expect(result === blocked || shown === result).toBe(true);
    expect((await whole(guard, textOf(1e7))) === blocked).toBe(result === blocked);
  },
);
