import { type ScanRule, scanText } from "@llayer/core/kit";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { loadFinder } from "../src/finder.js";
import { detect, pii, redact } from "../src/index.js";
import { builtInTypes as types } from "../src/options.js";
import { labelled, marked } from "./marked-text.js";
import { scanPieces } from "./scan-pieces.js";
import { harmlessWorldCases, worldCases } from "./world-cases.js";

const rule: ScanRule = { ...(await loadFinder({ types })), replace: (matched) => `«${matched}»` };
const texts = [
  ...Object.values(worldCases).flatMap((cases) => cases.map((each) => labelled(each).text)),
  ...harmlessWorldCases,
];

describe.each(Object.entries(worldCases))("%s", (_, cases) => {
  it.each(cases)("finds what is marked in %j", async (expected) => {
    const { text } = labelled(expected);
    expect(marked({ text, spans: await detect(text, { types }) })).toBe(expected);
  });
});

it.each(harmlessWorldCases)("leaves alone %j", async (text) => {
  expect(marked({ text, spans: await detect(text, { types }) })).toBe(text);
});

it("finds the same in a stream, one character at a time", async () => {
  for (const text of texts) expect((await scanPieces(rule, text.split(""))).all).toBe(scanText([rule], text));
}, 60_000);

it("finds the same in any mixture of texts, at every split", async () => {
  const fragment = fc
    .tuple(fc.constantFrom(...texts), fc.nat(40), fc.nat(80))
    .map(([text, start, length]) => text.slice(start, start + length));
  const glue = fc.constantFrom(
    ..." \n\t-.,:(+\"'@1中\\%&<\u200b",
    "",
    "\\n",
    "%20",
    "<b>",
    "12 ",
    "AB ",
    "passport ",
    "born ",
  );
  const mixture = fc.array(fc.oneof(fc.constantFrom(...texts), fragment, glue, glue), { maxLength: 10, size: "max" });
  await fc.assert(
    fc.asyncProperty(mixture, fc.integer({ min: 1, max: 9 }), async (parts, size) => {
      const text = parts.join("");
      const pieces = text.match(new RegExp(`.{1,${size}}`, "gs")) ?? [];
      expect((await scanPieces(rule, pieces)).all).toBe(scanText([rule], text));
    }),
    { seed: 5, numRuns: 300 },
  );
}, 60_000);

it("takes no random record id for a card", async () => {
  const ids = fc.sample(fc.bigInt({ min: 10n ** 15n, max: 10n ** 16n - 1n }), { seed: 5, numRuns: 2000 });
  const json = JSON.stringify(ids.map((id) => ({ id: String(id) })));
  expect(await detect(json.replaceAll('"id"', '"value"'))).not.toEqual([]);
  expect([await detect(json), await redact(json)]).toEqual([[], json]);
});

it("hides a common word only where it is the secret, and any other secret everywhere", async () => {
  expect(await redact("POSTGRES_PASSWORD=postgres\nimage: postgres:16")).toBe(
    "POSTGRES_PASSWORD=[SECRET]\nimage: postgres:16",
  );
  expect(await redact("DB_PASSWORD=example, for example")).toBe("DB_PASSWORD=[SECRET], for example");
  expect(await redact("DB_PASSWORD=qzvwkrt, so type qzvwkrt")).toBe("DB_PASSWORD=[SECRET], so type [SECRET]");
});

it("leaves private and reserved addresses when asked to", async () => {
  const text = "Is 10.0.1.40/27 in the subnet of 172.20.1.70, fd00:1::40e, 172.32.0.1 or 2a00:1450::200e?";
  expect(await redact(text)).toBe("Is [IP]/27 in the subnet of [IP], [IP], [IP] or [IP]?");
  expect(await redact(text, { publicIpsOnly: true })).toBe(
    "Is 10.0.1.40/27 in the subnet of 172.20.1.70, fd00:1::40e, [IP] or [IP]?",
  );
});

it("finds the bare phone numbers of the countries that are named", async () => {
  const text = "Try 2125550132 or 1125550132.";
  expect([await redact(text), await redact(text, { phoneCountries: ["US"] })]).toEqual([
    text,
    "Try [PHONE] or 1125550132.",
  ]);
  expect(() => pii({ phoneCountries: ["usa"] })).toThrow('"phoneCountries" must be');
  expect(() => pii({ phoneCountries: ["UK"] })).toThrow('"phoneCountries" must be');
});

it("finds days of birth and accounts only when asked to, and a card in an account's place either way", async () => {
  const text = "Born 1990-03-05, account number 55779911, account 4111111111111111";
  expect(await redact(text)).toBe("Born 1990-03-05, account number 55779911, account [CARD]");
  expect(await redact(text, { types: ["birth-date", "bank-account"] })).toBe(
    "Born [BIRTH_DATE], account number [BANK_ACCOUNT], account [BANK_ACCOUNT]",
  );
});

it("reads a column's name for every row of a long table", async () => {
  const rows = Array.from({ length: 500 }, (_, row) => `${row},${536900000 + row},ok`);
  expect(await detect(["row,ssn,state", ...rows].join("\n"))).toHaveLength(500);
});

it("hides the whole of a password that is a value in JSON", async () => {
  const json = '{"password":"open sesame","JWT_SECRET":"keyboardcat","token":"identifier"}';
  expect(await redact(json)).toBe('{"password":"[SECRET]","JWT_SECRET":"[SECRET]","token":"identifier"}');
});

it("reads a key that says little together with the key around it", async () => {
  const json = (passport: string, phone: string, secret: string, name: string, street: string): string =>
    JSON.stringify({
      passport: { issuer: { code: "IE" }, number: passport },
      phones: [{ type: "home}", value: phone }],
      password: { value: secret },
      name: { last: name },
      address: { line1: street },
      visits: { number: "2025550177" },
    });
  expect(await redact(json("X4821973", "2025550143", "open sesame", "Okonkwo", "88 Kingsway"), { types })).toBe(
    json("[NATIONAL_ID]", "[PHONE]", "[SECRET]", "[NAME]", "[ADDRESS]"),
  );
  expect(await redact('{"item":{"value":"4111111111111111"}}')).toBe('{"item":{"value":"[CARD]"}}');
});

it("keeps a list's key for the values that follow an object in it", async () => {
  expect(await redact('{"phones":[{"id":1},"2025550143"]}')).toBe('{"phones":[{"id":1},"[PHONE]"]}');
});
