import { readFile } from "node:fs/promises";
import { type Env, Hono, type MiddlewareHandler } from "hono";
import { secureHeaders } from "hono/secure-headers";
import { refusal } from "./failure.js";

const files = [
  { route: "/", path: "public/index.html", type: "text/html" },
  { route: "/style.css", path: "public/style.css", type: "text/css" },
  { route: "/icon.svg", path: "public/icon.svg", type: "image/svg+xml" },
  { route: "/browser.js", path: "dist/browser.js", type: "text/javascript" },
];

const self = ["'self'"];
const none = ["'none'"];

const headers = secureHeaders({
  contentSecurityPolicy: {
    defaultSrc: none,
    scriptSrc: self,
    styleSrc: self,
    imgSrc: self,
    connectSrc: self,
    baseUri: none,
    formAction: none,
    frameAncestors: none,
  },
  xFrameOptions: "DENY",
  strictTransportSecurity: false,
});

/** Keeps other sites from spending the key through a visitor's browser, even by pointing their name at this machine. */
function ownPagesOnly(publicUrl: URL | undefined): MiddlewareHandler {
  const names = ["127.0.0.1", "localhost", publicUrl?.hostname];
  return async (context, next) => {
    const url = new URL(context.req.url);
    const origin = context.req.header("origin") ?? url.origin;
    if (names.includes(url.hostname) && [url.origin, publicUrl?.origin].includes(origin)) return next();
    return refusal(403, "This server answers only its own page. Behind a proxy, set PUBLIC_URL.", "blocked");
  };
}

/** The page and the API, closed to other sites. */
export function site<E extends Env>(api: Hono<E>, publicUrl: URL | undefined): Hono {
  const app = new Hono().use(headers, ownPagesOnly(publicUrl)).route("/api", api);
  for (const { route, path, type } of files) {
    app.get(route, async (context) => {
      const text = await readFile(new URL(`../${path}`, import.meta.url), "utf8").catch(() => undefined);
      if (text === undefined) return context.text(`${path} is missing. Run "npm run build".`, 404);
      return context.body(text, 200, { "content-type": `${type}; charset=utf-8`, "cache-control": "no-cache" });
    });
  }
  return app.notFound(() => refusal(404, "There is no such route.", "not-found"));
}
