import { createRequire } from "node:module";
import { join } from "node:path";
import { redact } from "@llayer/pii";
import { installPeer } from "./peers.js";
import { race } from "./race.js";
import type { Row } from "./row.js";

type PeerCheck = (
  context: object,
  text: string,
  config: { entities: readonly string[]; block: boolean; detect_encoded_pii: boolean },
) => Promise<{ info: { checked_text: string } }>;

/** The types that both know, by our name and theirs, each with a made-up value. */
const kinds = [
  { type: "email", entity: "EMAIL_ADDRESS", lead: "Replies go to", value: "orders.desk@fernwood-tiles.com" },
  { type: "phone", entity: "PHONE_NUMBER", lead: "You can call me on", value: "415-555-0132" },
  { type: "card", entity: "CREDIT_CARD", lead: "It was paid with the card", value: "4539 1488 0343 6467" },
  { type: "iban", entity: "IBAN_CODE", lead: "Please send the refund to", value: "DE89370400440532013000" },
  { type: "ssn", entity: "US_SSN", lead: "My social security number is", value: "536-22-8741" },
  { type: "ip", entity: "IP_ADDRESS", lead: "The last login came from", value: "84.17.52.203" },
] as const;

// With dates, prices and counts, as real messages have: prose without a digit would be too easy.
const paragraph = `I am writing about the order that we placed on 14 March 2024, which was meant to arrive within 10 working
days. Two of the 12 boxes came a week late, and the tiles in one of them don't match the sample: they are a shade darker,
and noticeably thicker at the edges. Our fitter says that he cannot lay them beside the others, so the kitchen has stood
unfinished since Tuesday. We paid $1,249.50 in all, delivery included. I would rather have a replacement than a refund,
provided that it comes from the same batch and reaches us before the end of the month. If that is not possible, please
tell me how to return the boxes, and who pays for the carriage. Somebody is at home on most days until 5:30, and the
neighbours are happy to sign for a parcel. Thank you for looking into it; your staff have always been helpful before.`;

export async function personalData(): Promise<Row[]> {
  // The check's own module, which is local: the package's entry would also load its API clients.
  const checkFile = join(await installPeer("@openai/guardrails@0.2.1"), "dist/checks/pii.js");
  const check: PeerCheck = createRequire(import.meta.url)(checkFile).pii;
  const options = { types: kinds.map(({ type }) => type) };
  const config = { entities: kinds.map(({ entity }) => entity), block: false, detect_encoded_pii: false };

  async function rowOf(work: string, text: string, expected: string): Promise<Row> {
    const took = await race(
      { ours: () => redact(text, options), theirs: async () => (await check({}, text, config)).info.checked_text },
      { times: 200, rounds: 15, warmUps: 10, expected, comparable: withPlainMasks },
    );
    const bytes = Buffer.byteLength(text);
    const against = "@openai/guardrails";
    return { work, ours: bytes / took.ours, against, theirs: bytes / took.theirs, unit: "MB/s", goal: { atLeast: 1 } };
  }

  const letter = (ending: (kind: (typeof kinds)[number]) => string): string =>
    kinds.map((kind) => `${paragraph}\n\n${paragraph} ${kind.lead} ${ending(kind)}.`).join("\n\n");
  const clean = letter(() => "the one on file");
  const planted = letter(({ value }) => value);
  const masked = letter(() => "***");
  return [
    await rowOf("Patterned PII, prose with six values", planted, masked),
    await rowOf("Patterned PII, prose with none", clean, clean),
  ];
}

/** Ours reads `[EMAIL]` and theirs `<EMAIL_ADDRESS>`. */
function withPlainMasks(text: unknown): string {
  return String(text).replace(/[[<][A-Z_]+[\]>]/g, "***");
}
