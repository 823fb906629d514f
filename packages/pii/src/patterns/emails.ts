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
// What stands before the "@" of a URL is a login or its password, and what follows is a host.
const urlLogin = /(?:\/\/[\w.%+-]*:(?!\d+[?#])[^\s/"]*|\b(?:ssh|s?ftp|https?):\/\/)$/;
const longestLogin = 100;

export const emails: Finder = {
  find(text, from, found) {
    for (let at = text.indexOf("@", from); at >= 0; at = text.indexOf("@", at + 1)) {
      const match = execAt(address, text, at);
      if (!match?.[1] || fileExtension.test(match[2] ?? "")) continue;
      if (match[1] === "git") continue; // the login of a Git remote
      const start = at - match[1].length;
      if (urlLogin.test(text.slice(Math.max(0, start - longestLogin), start))) continue;
      if (start >= from) found.push({ type: "email", start, end: address.lastIndex });
    }
  },
};
