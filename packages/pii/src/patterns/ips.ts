import { execAt, type Finder } from "./finder.js";

const octet = String.raw`(?:25[0-5]|2[0-4]\d|[01]?\d?\d)`;
const dotted = String.raw`${octet}(?:\.${octet}){3}`;
const version4 = new RegExp(String.raw`\b(?<!\d\.)${dotted}(?!\w|\.\d)`, "g");
const version6 = new RegExp(
  String.raw`(?<![\w.]|(?:\b[\da-f]{1,4}|:):)(?:[\da-f]{0,4}:){2,7}(?:${dotted}|[\da-f]{1,4}|(?<=::)|:)(?![\w(]|:[\w:])`,
  "gi",
);
const colonPair = /::|:\w{1,4}:\w{1,4}:/y;
const numberedThing =
  /(?:\b(?:v|ver|vers\w{3}|version|release|build|firmware|driver|section|sec|clause|chapter|paragraph|table|figure|step|oid)\b(?:[ .:="'/-]|is){0,5}|[§@]\s?|\w==|[a-z]Version\W{1,4}|(?:версия|版本|バージョン|버전)\W{0,2})$/i;
// A user agent's versions, as in "Chrome/120.0.0.0". No host has such an address.
const productVersion = /[a-z]\/\d+\.\d+\.0\.0$/i;
const versionSuffix = /^(?:-(?:alpha|beta|rc|SNAPSHOT)|\.(?:RELEASE|Final|jar|zip|tar|exe))/;
// "Upgrade from" leads to a version, where "connect from" leads to a host.
const versionChange = /\b(?:up|down)grad(?:ed?|ing) (?:from [\d.]{1,15} to|from|to) $/i;
// The number of a heading or of a step in a comment.
const outline = /(?:\n|\/\/|#) *\d(?:\.\d\d?){3}$/;
// Loopback, unspecified and netmask addresses are the same on every machine.
const nobodys = /^(?:::ffff:)?(?:127|0|255)\.|^[0:]+1?$/;
// Private, shared, link-local, documentation, benchmark, multicast and reserved ranges (RFC 6890).
const notPublic =
  /^(?:::ffff:)?(?:10|100\.(?:6[4-9]|[7-9]\d|1[01]\d|12[0-7])|169\.254|172\.(?:1[6-9]|2\d|3[01])|192\.168|192\.0\.[02]|198\.1[89]|198\.51\.100|203\.0\.113|22[4-9]|2[3-5]\d)\.|^(?:f[c-f][\da-f]{2}|2001:0?db8):/i;

export function ips(isPublicOnly: boolean): Finder {
  const counts = (value: string): boolean => !nobodys.test(value) && !(isPublicOnly && notPublic.test(value));
  return {
    find(text, from, found) {
      for (let match = execAt(version4, text, from); match; match = version4.exec(text)) {
        const { 0: value, index: start } = match;
        if (counts(value) && !isNumbering(text, start, value))
          found.push({ type: "ip", start, end: start + value.length });
      }
      if (!hasColonPair(text, from)) return;
      for (let match = execAt(version6, text, from); match; match = version6.exec(text)) {
        if (counts(match[0]) && isVersion6(match[0]))
          found.push({ type: "ip", start: match.index, end: version6.lastIndex });
      }
    },
  };
}

function hasColonPair(text: string, from: number): boolean {
  let at = text.indexOf(":", from);
  while (at >= 0 && !execAt(colonPair, text, at)) at = text.indexOf(":", at + 1);
  return at >= 0;
}

function isNumbering(text: string, start: number, value: string): boolean {
  const before = text.slice(Math.max(0, start - 24), start);
  const end = start + value.length;
  if (productVersion.test(before + value) || versionSuffix.test(text.slice(end, end + 9))) return true;
  if (versionChange.test(text.slice(Math.max(0, start - 40), start))) return true;
  // Name servers such as 8.8.8.8 repeat their first number.
  if (outline.test(before + value) && !/^(\d)\.\1\./.test(value)) return true;
  const isHost = before.endsWith("@") && /\d\d/.test(value);
  return !isHost && numberedThing.test(before);
}

function isVersion6(value: string): boolean {
  // A slice (`a[1::2]`) or a scope (`Face::add`) has the shape, but no long group with a digit in it.
  if (!/(?=[a-f]{0,3}\d)[\da-f]{4}|^::ffff:/i.test(value) || /:::|^:[^:]/.test(value)) return false;
  const halves = value.split("::").length;
  const groups = value.split(":").filter(Boolean).length + (value.includes(".") ? 1 : 0);
  return halves === 1 ? groups === 8 : halves === 2 && groups < 8;
}
