import { execAt, type Finder } from "./finder.js";
import { longestUnspacedName, unspaced } from "./words.js";

const letter = String.raw`(?![${unspaced}])[\p{L}\p{M}\p{N}]`;
const ideograph = String.raw`(?=[${unspaced}])[\p{L}\p{M}]`;
const name = `(?:${letter}|_)(?:${letter}|[._%+'’-]){0,99}|(?:${ideograph}){1,${longestUnspacedName}}`;
const label = `(?:${letter}|-){1,63}|(?:${ideograph}){1,6}`;
const topLevel = String.raw`xn--[a-z\d]{2,20}|(?:(?!\d)${letter}){2,24}|(?:${ideograph}){2,3}`;
// Anchored on the "@" and read backwards, so that a long word is not tried from each of its letters.
const address = new RegExp(String.raw`(?<=(${name}))@(?:(?:${label})\.){1,8}(${topLevel})`, "uy");
const fileExtension = /^(?:png|jpe?g|gif|svg|webp|css|js|ts|json)$/i;

export const emails: Finder = {
  types: ["email"],
  find(text, from, found) {
    for (let at = text.indexOf("@", from); at >= 0; at = text.indexOf("@", at + 1)) {
      const match = execAt(address, text, at);
      if (!match?.[1] || fileExtension.test(match[2] ?? "")) continue;
      if (match[1] === "git") continue; // the login of a Git remote
      let start = at - match[1].length;
      // The letter of an escaped line end or tab is not part of the name.
      if (text[start - 1] === "\\" && /^[nrt]./.test(match[1])) start++;
      if (start >= from) found.push({ type: "email", start, end: address.lastIndex });
    }
  },
};
