import { expect, it } from "vitest";
import { decodeText } from "./index.js";

const text = "name: café\nprice: 5 €\n";
const windows1252 = Buffer.from("name\r\ncaf\xe9 \x80", "latin1");

it.each([
  ["a mark", Buffer.from(`\ufeff${text}`)],
  ["CRLF", Buffer.from(text.replaceAll("\n", "\r\n"))],
  ["UTF-16", Buffer.from(`\ufeff${text}`, "utf16le")],
  ["big-endian UTF-16 with no mark", Buffer.from(text, "utf16le").swap16()],
])("reads a file saved with %s as the clean one", (_, bytes) => {
  expect(decodeText(bytes)).toBe(text);
});

it("reads a code page only when told, and otherwise names the line", () => {
  expect(() => decodeText(windows1252)).toThrow("line 2 is not UTF-8");
  expect(decodeText(windows1252, "windows-1252")).toBe("name\ncafé €");
  expect(() => decodeText(windows1252, "klingon")).toThrow("not a known encoding");
});
