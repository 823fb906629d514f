import type { DetectOptions, PiiType } from "@llayer/pii";
import { choice } from "./command.js";

export const piiFlags = { types: { type: "string" }, allow: { type: "string", multiple: true } } as const;

const types: PiiType[] = [
  "email",
  "phone",
  "card",
  "iban",
  "ssn",
  "national-id",
  "ip",
  "secret",
  "name",
  "address",
  "birth-date",
  "bank-account",
];

export const piiHelp = `  --types A,B         Among ${types.slice(0, 8).join(", ")}, which are the default,
                      and ${types.slice(8).join(", ")}; or all.
  --allow VALUE       A value to leave alone, such as a support address. It may be repeated.`;

export function piiOptions(values: { types?: string | undefined; allow?: string[] | undefined }): DetectOptions {
  const names = values.types?.toLowerCase().split(",");
  const chosen = names?.map((name) => choice("types", name.trim(), [...types, "all"]));
  return { types: chosen?.flatMap((type) => (type === "all" ? types : type)), allow: values.allow };
}
