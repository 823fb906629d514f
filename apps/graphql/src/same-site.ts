import type { Plugin } from "graphql-yoga";
import { badRequest } from "./errors.js";

/**
 * A page on another site can send a GET or a form, but JSON only with CORS, which is off. The host is checked because
 * such a page could point its own name at 127.0.0.1.
 */
export const sameSiteOnly: Plugin = {
  onRequestParse({ request: { method, headers } }) {
    if (!/^(127\.0\.0\.1|localhost)(:\d+)?$/i.test(headers.get("host") ?? "")) {
      throw badRequest("The host must be 127.0.0.1 or localhost.", 403);
    }
    if (method !== "POST" || !/^application\/json\s*(;|$)/.test(headers.get("content-type") ?? "")) {
      throw badRequest("Send a POST with the content type application/json.", 400);
    }
  },
};
