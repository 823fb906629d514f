import { execAt, type Finder } from "./finder.js";

const octet = String.raw`(?:25[0-5]|2[0-4]\d|[01]?\d?\d)`;
const dotted = String.raw`${octet}(?:\.${octet}){3}`;
const version4 = new RegExp(String.raw`\b(?<!\d\.)${dotted}(?!\w|\.\d)`, "g");
const version6 = new RegExp(
  String.raw`(?<![\w.]|(?:\b[\da-f]{1,4}|:):)(?:[\da-f]{0,4}:){2,7}(?:${dotted}|[\da-f]{1,4}|(?<=::)|:)(?![\w(]|:[\w:])`,
  "gi",
);
const colonPair = /::|:\w{1,4}:\w{1,4}:/g;
const numberedThing =
  /(?:\b(?:v|ver|version|release|build|firmware|section|clause|chapter|paragraph|oid)\b(?:[ .:="'/]|is){0,5}|[§@]\s?|\w==)$/i;
// A user agent's versions, as in "Chrome/120.0.0.0". No host has such an address.
const productVersion = /[a-z]\/\d+\.\d+\.0\.0$/i;
// Loopback, unspecified and netmask addresses are the same on every machine.
const nobodys = /^(?:127|0|255)\./;

export const ips: Finder = {
  types: ["ip"],
  find(text, from, found) {
    for (let match = execAt(version4, text, from); match; match = version4.exec(text)) {
      const { 0: value, index: start } = match;
      const before = text.slice(Math.max(0, start - 24), start);
      const isHost = before.endsWith("@") && /\d\d/.test(value);
      if (nobodys.test(value) || productVersion.test(before + value) || (!isHost && numberedThing.test(before)))
        continue;
      found.push({ type: "ip", start, end: start + value.length });
    }
    if (!execAt(colonPair, text, from)) return;
    for (let match = execAt(version6, text, from); match; match = version6.exec(text)) {
      if (isVersion6(match[0])) found.push({ type: "ip", start: match.index, end: version6.lastIndex });
    }
  },
};

function isVersion6(value: string): boolean {
  // A slice (`a[1::2]`) or a scope (`Face::add`) has the shape, but no long group with a digit in it.
  if (!/(?=[a-f]{0,3}\d)[\da-f]{4}|^::ffff:/i.test(value) || /:::|^:[^:]/.test(value)) return false;
  const halves = value.split("::").length;
  const groups = value.split(":").filter(Boolean).length + (value.includes(".") ? 1 : 0);
  return halves === 1 ? groups === 8 : halves === 2 && groups < 8;
}
