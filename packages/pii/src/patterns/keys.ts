import { execAt, type Finder } from "./finder.js";

// Each is a prefix and the shortest body. The rest is read by a plain loop, which needs no stack however long it is.
const formats = [
  String.raw`sk-(?=[\w-]{0,60}[A-Z\d])[\w-]{20}`, // OpenAI, Anthropic, OpenRouter
  String.raw`(?:[sr]k_(?:live|test)|whsec)_\w{16}`, // Stripe
  String.raw`(?:gh[pousr]|github_pat|gsk|hf|r8|npm|shp(?:at|ss|ca)|dop_v1|lin_api|sbp)_(?=\w{0,30}[A-Z\d])\w{28}`,
  String.raw`(?:glpat|xai|pplx|pypi|GOCSPX|xox[abeprs]|xapp)-(?=[\w-]{0,30}[A-Z\d])[\w-]{20}`,
  String.raw`(?:AKIA|ASIA)[A-Z\d]{16}\b`, // AWS
  String.raw`AIza[\w-]{35}|ya29\.[\w-]{20}`, // Google
  String.raw`SG\.[\w-]{16,32}\.[\w-]{16}`, // SendGrid
  String.raw`hooks\.slack\.com/services/\w{8,16}/\w{8,16}/\w{16}`,
  String.raw`eyJ[\w-]+\.[\w-]+\.(?:[\w-]*\.[\w-]+\.[\w-]+\.)?`, // JWT, signed or encrypted
];
const key = new RegExp(String.raw`\b(?<!-)(?:${formats.join("|")})[\w-]*`, "g");

/** Keys and tokens whose own format gives them away. */
export const keys: Finder = {
  types: ["secret"],
  find(text, from, found) {
    for (let match = execAt(key, text, from); match; match = key.exec(text)) {
      found.push({ type: "secret", start: match.index, end: key.lastIndex });
    }
  },
};
