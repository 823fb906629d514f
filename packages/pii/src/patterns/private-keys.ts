import { findPrivateKeys, openPrivateKey } from "@llayer/core/kit";
import type { Finder } from "./finder.js";

export const privateKeys: Finder = {
  find(text, from, found) {
    for (const span of findPrivateKeys(text, from)) found.push({ type: "secret", ...span });
  },
  undecided: openPrivateKey,
};
