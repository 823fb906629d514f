import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { Hono } from "hono";
import { etag } from "hono/etag";
import { secureHeaders } from "hono/secure-headers";

const files = [
  { route: "/admin", path: "public/index.html", type: "text/html" },
  { route: "/admin/assets/dashboard.css", path: "public/dashboard.css", type: "text/css" },
  { route: "/admin/assets/icon.svg", path: "public/icon.svg", type: "image/svg+xml" },
  { route: "/admin/assets/browser.js", path: "dist/browser.js", type: "text/javascript" },
] as const;

const protect = secureHeaders({
  contentSecurityPolicy: {
    defaultSrc: ["'none'"],
    scriptSrc: ["'self'"],
    styleSrc: ["'self'"],
    imgSrc: ["'self'"],
    connectSrc: ["'self'"],
    baseUri: ["'none'"],
    formAction: ["'none'"],
    frameAncestors: ["'none'"],
    // The browser itself then refuses to parse any string as markup.
    requireTrustedTypesFor: ["'script'"],
  },
  xFrameOptions: "DENY",
  // It would bind the whole host name, which is for whoever terminates TLS to decide.
  strictTransportSecurity: false,
});

/** The page at /admin and its files; mount it at "/". They hold no data, so they need no credential. */
export function dashboardApp(): Hono {
  const app = new Hono();
  app.get("/admin/", (context) => context.redirect("/admin"));
  for (const { route, path, type } of files) {
    app.get(route, protect, etag(), async (context) => {
      const file = findInApp(path);
      if (!file) return context.text(`The dashboard's ${path} is missing. Run "npm run build".`, 503);
      const headers = { "content-type": `${type}; charset=utf-8`, "cache-control": "no-cache" };
      return context.body(await readFile(file, "utf8"), 200, headers);
    });
  }
  return app;
}

/** This code runs as dist/main.js when built, and from src/dashboard/ when not. */
function findInApp(path: string): URL | undefined {
  return ["../", "../../"].map((root) => new URL(root + path, import.meta.url)).find((url) => existsSync(url));
}
