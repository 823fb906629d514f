import { completion, estimateTokens } from "@llayer/core";
import { aside } from "@llayer/core/kit";
import fc from "fast-check";
import { expect, it, vi } from "vitest";
import { compress } from "../index.js";

const manual = "The shop is old. The shop is old. The door is red. The refund takes 5.5 days. The end is near.";

it("keeps what bears on the query, in order, with no repeats", async () => {
  expect((await compress(manual, { maxTokens: 17, query: "the refund" })).text).toBe(
    "The shop is old. The door is red. The refund takes 5.5 days.",
  );
  expect((await compress("店很旧。门是红的。退款要五天。", { maxTokens: 6, query: "退款" })).text).toBe("退款要五天。");
  await expect(compress(manual, { maxTokens: 1 })).rejects.toThrow(/no sentence fits/);
});

it("never exceeds the allowance or splits a character", async () => {
  const texts = fc.array(fc.string({ unit: "grapheme", maxLength: 300, size: "max" }), { maxLength: 8 });
  const fits = fc.asyncProperty(texts, fc.integer({ min: 2, max: 900 }), async (lines, maxTokens) => {
    const { text } = await compress(`Hi.\n${lines.join(" ")}`, { maxTokens });
    expect(estimateTokens(text)).toBeLessThanOrEqual(maxTokens);
    expect(text).not.toMatch(/\p{Cs}/u);
  });
  await fc.assert(fits, { seed: 1, numRuns: 25 });
});

it("summarises with the caller's signal and metadata, and trims a long summary", async () => {
  const complete = vi.fn(async () => completion("Old shop. Refunds take a good many days.", { cost: 2 }));
  const call = { signal: new AbortController().signal, metadata: { user: "u" } };
  expect(await compress(manual, { maxTokens: 4, complete }, { ...call, onEvent() {} })).toMatchObject({
    text: "Old shop.",
    cost: 2,
  });
  expect(complete).toHaveBeenCalledExactlyOnceWith(expect.anything(), aside(call));
});

const plans = ["Basic", "Bronze", "Silver", "Family", "Gold", "Student", "Senior", "Platinum"].map((name, at) => ({
  name,
  price: 10 + at,
  refund: at % 3 === 2 ? "yes" : "no",
}));
const layouts = {
  "blank lines": ({ name, price, refund }) => `Plan ${name}\nPrice: ${price}\nRefundable: ${refund}\n\n`,
  "no blank lines": ({ name, price, refund }) => `Plan ${name}\r\nPrice: ${price}\r\nRefundable: ${refund}\r\n`,
  "fields alone": ({ name, price, refund }) => `Plan: ${name}\nPrice: ${price}\nRefundable: ${refund}\n`,
  Markdown: ({ name, price, refund }) => `## ${name}\n\n- **Price:** ${price}\n- Refundable: ${refund}\n\n`,
  YAML: ({ name, price, refund }) => `- name: ${name}\n  terms:\n    price: ${price}\n    Refundable: ${refund}\n`,
  JSON: ({ name, price, refund }) => `${JSON.stringify({ name, price, Refundable: refund }, null, 2)},\n`,
  sentences: ({ name, price, refund }) => `The ${name} plan is new. It costs ${price}. Refundable, ${refund}. `,
};

it.each(Object.keys(layouts))(
  "keeps the repeated line of the plan asked about, under its own name, in %s",
  async (layout) => {
    const list = `Updated: today\n\n${plans.map(layouts[layout]).join("")}`;
    for (const maxTokens of [25, 45, 70]) {
      for (const asked of plans) {
        const { text } = await compress(list, { maxTokens, query: `Is the ${asked.name} plan refundable?` });
        const told = [];
        let name: string | undefined;
        for (const [word, refund] of text.matchAll(/Refundable\W+(yes|no)|[A-Z][a-z]+/g)) {
          if (refund) told.push({ name, refund });
          else if (plans.some((plan) => plan.name === word)) name = word;
        }
        expect(told, text).toContainEqual({ name: asked.name, refund: asked.refund });
        expect(plans, text).toEqual(expect.arrayContaining(told.map((each) => expect.objectContaining(each))));
      }
    }
  },
);

it("keeps a table's header with its row, and one copy of a text that was pasted twice", async () => {
  const table = `| plan | price |\n${plans.map(({ name, price }) => `| ${name} | ${price} |\n`).join("")}`;
  expect((await compress(table, { maxTokens: 11, query: "Gold" })).text).toBe("| plan | price |\n| Gold | 14 |");
  const twice = "The door is red. The shop is old. ".repeat(20);
  expect((await compress(twice, { maxTokens: 50 })).text).toBe("The door is red. The shop is old.");
});
