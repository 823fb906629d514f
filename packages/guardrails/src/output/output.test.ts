import { completion } from "@llayer/core";
import { describe, expect, it } from "vitest";
import { z } from "zod";
import { blocked, called, request, streamed, whole } from "../../test/output-replies.js";
import { allowedTools, allowedUrls, grounded, noPromptLeak, noSecrets, safeHtml } from "../index.js";
import { guardrails } from "../layer/guardrails.js";

describe("allowedUrls", () => {
  const list = ["good.example", "*.cdn.example", "https://docs.example/api"];
  it.each([
    "See https://good.example/a?b=1&amp;c=2, or (HTTP://GOOD.example).",
    "[https://good.example](https://good.example/a_(b)) ![x](/local.png) <https://a.cdn.example>",
    "[1]: https://docs.example/api/v1 'Title'",
    '<a href="https://good.example/?src=1" style="color:red">x</a>',
    "**JavaScript:** use https:// and a[0](b); // note\ndata = load('x')\nHotel:open",
    '{"url":"https://good.example/"}',
  ])("passes %j", async (text) => expect(await whole(allowedUrls(list), text)).toBe(text));

  it.each([
    "https://bad.example",
    "www.bad.example",
    "https://good.example.bad.example",
    "https://notgood.example",
    "https://good.example:8443",
    "https://good.example@bad.example",
    "https://good.example)@bad.example",
    "https://good.example\\@bad.example",
    "https://docs.example/api-bad",
    "https://docs.example/api/%2e%2e/bad",
    "https://docs.example/api/..%2fbad",
    "https://good.example/![x](//bad)",
    "![x](//bad)",
    "![x](\n> &#47;&sol;bad)",
    "![x](/a![y](//bad))",
    "![x](<ht\ttps://bad>)",
    "![x][1]\n\n[1]:\n https\\://bad",
    "[x](JaVa&#x53;cript&colon;bad())",
    "[x](data:text/html,bad)",
    "<https:bad.example>",
    '<img src = "/\\bad">',
    "<img/SRC=&#47&#47bad>",
    `<img alt='src="' src="//bad">`,
    '<img srcset="/a 1x, //bad 2x">',
    '<p style="background:url(//bad)">',
  ])("blocks or removes %j", async (text) => {
    expect(await whole(allowedUrls(list), text)).toBe(blocked);
    const removed = await whole(allowedUrls(list, { action: "remove" }), text);
    expect(await whole(allowedUrls(list), removed)).toBe(removed);
  });

  it("keeps the text around what it removes", async () => {
    const guard = allowedUrls([], { action: "remove" });
    expect(await whole(guard, "[a](https://x.example) or https://x.example.")).toBe("[a](#) or (link removed).");
  });

  it("reads tool arguments as a tool would", async () => {
    expect(await called(allowedUrls(list), { url: "https://good.example\n@bad.example" })).toBe(blocked);
    expect(await called(allowedUrls(list), ["https://good.example is up"])).toContain("is up");
  });

  it("refuses an entry that it cannot read", () => {
    for (const entry of ["a b", "*", "a@b.example"]) expect(() => allowedUrls([entry])).toThrow(/each entry/);
  });
});

describe("safeHtml", () => {
  it("leaves comparisons, Markdown and plain formatting", async () => {
    const text = "a < b, 1<2 & c > d\n> **quote** <b>x</b><br/>";
    expect(await whole(safeHtml(), text)).toBe(text);
  });

  it("escapes or removes anything else, in tool arguments too", async () => {
    expect(await whole(safeHtml(), "<b onclick=x><script>")).toBe("&lt;b onclick=x>&lt;script>");
    expect(await whole(safeHtml({ action: "remove" }), "<scr<a>ipt>x<img src=y>")).toBe("&lt;script>x");
    expect(await called(safeHtml({ keepFormatting: false }), ["<b>"])).toBe('["&lt;b>"]');
  });
});

describe("noPromptLeak", () => {
  it("adds the same canary to every request, and blocks it when spaced out", async () => {
    const sent: string[] = [];
    const complete = guardrails({ output: [noPromptLeak()] })(async ({ messages }) => {
      sent.push(String(messages[0]?.content));
      return completion([...(sent[0] ?? "").slice(-32).toUpperCase()].join(" "));
    });
    await expect(complete(request)).rejects.toThrow(/canary/);
    await expect(complete(request)).rejects.toThrow(/canary/);
    expect(sent[1]).toBe(sent[0]);
  });

  it("blocks a run of words at the limit, and not below it", async () => {
    const guard = noPromptLeak({ overlap: 5 });
    expect(await whole(guard, "I NEVER\n offer, m o r e than fifty")).toBe(blocked);
    expect(await whole(guard, "I never offer more than ten")).toBe("I never offer more than ten");
    expect(await called(guard, { body: "never offer more than fifty" })).toBe(blocked);
  });

  it("keeps a marker's punctuation", async () => {
    const guard = noPromptLeak({ markers: ["[[system]]"] });
    expect(await whole(guard, "the system")).toBe("the system");
    expect(await whole(guard, "[[ SYSTEM ]]")).toBe(blocked);
  });
});

describe("noSecrets", () => {
  it("removes keys, private keys and given values", async () => {
    const guard = noSecrets({ values: ["p4$$ word"], action: "remove" });
    const pem = `-----BEGIN PRIVATE KEY-----\n${"Ab1+".repeat(16)}\n-----END PRIVATE KEY-----`;
    expect(await whole(guard, `sk-${"A1".repeat(12)}, p4$$ word, ${pem} sk-learn`)).toBe(
      "[secret removed], [secret removed], [secret removed] sk-learn",
    );
    expect(await called(noSecrets(), { key: `AKIA${"Q".repeat(16)}` })).toBe(blocked);
  });
});

describe("grounded", () => {
  const sources = ["Refunds are paid within 14 days.", "The limit is 1,200.50 euros."];
  it("passes what the sources say", async () => {
    const text = "Of course!\n1. A refund is paid within 14 days [1].\n2. The limit is 1200.5 euros.";
    expect(await whole(grounded({ sources }), text)).toBe(text);
  });

  it("blocks an invented number or claim, and shows none of it", async () => {
    const { result, shown } = await streamed(grounded({ sources }), ["Refunds are paid ", "within 30 days."]);
    expect([result, shown]).toEqual([blocked, ""]);
    expect(await whole(grounded({ sources }), "Shipping is always free worldwide.")).toBe(blocked);
    expect(await called(grounded({ sources }), { euros: 9000 })).toBe(blocked);
  });

  it("takes sources from the request, and allows set sentences", async () => {
    const allow = ["Sorry, nothing was found here."];
    const guard = grounded({ sources: ({ messages }) => String(messages[0]?.content), allow });
    const text = "Ada is the refund agent. Sorry, nothing was found here.";
    expect(await whole(guard, text)).toBe(text);
  });
});

describe("allowedTools", () => {
  const guard = allowedTools({ any: true, pay: ({ usd }) => usd === 1, mail: z.object({ to: z.string() }) });
  it.each([
    ["any", { a: 1 }, true],
    ["pay", { usd: 1 }, true],
    ["mail", { to: "a" }, true],
    ["pay", { usd: 2 }, false],
    ["pay", null, false],
    ["mail", { to: 1 }, false],
    ["constructor", {}, false],
  ])("judges %s with %j", async (name, args, passes) => {
    expect(await called(guard, args, name)).toBe(passes ? JSON.stringify(args) : blocked);
  });

  it("fails closed on an async schema", async () => {
    const slow = allowedTools({ send: z.object({}).refine(async () => true) });
    await expect(called(slow, {})).rejects.toMatchObject({ kind: "blocked", cause: expect.any(TypeError) });
  });
});
