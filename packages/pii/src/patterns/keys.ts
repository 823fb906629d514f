import { findKeys } from "@llayer/core/kit";
import type { Finder } from "./finder.js";

export const keys: Finder = {
  find(text, from, found) {
    for (const span of findKeys(text, from)) found.push({ type: "secret", ...span });
  },
};
