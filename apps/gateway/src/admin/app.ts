import { Hono } from "hono";
import { bearsCredential } from "../credentials.js";
import type { AdminDependencies, AdminError } from "./contract.js";
import { controlRoutes } from "./controls.js";
import { keyRoutes } from "./keys.js";
import { notFound, Refusal } from "./refusal.js";
import { reportRoutes } from "./reports.js";
import { userRoutes } from "./users.js";

/** The routes under /admin/api, as `AdminRoutes` lists them. */
export function adminApp(dependencies: AdminDependencies): Hono {
  const app = new Hono().basePath("/admin/api");

  app.onError((error, context) => {
    if (!(error instanceof Refusal)) dependencies.onError?.(error);
    const { status, code, message } =
      error instanceof Refusal
        ? error
        : new Refusal(500, "internal", "The gateway could not do this. Its log has the cause.");
    if (status === 401) context.header("www-authenticate", "Bearer");
    // The rest of such a body is never read.
    if (status === 408) context.header("connection", "close");
    return context.json({ error: { code, message } } satisfies AdminError, status);
  });

  app.use(async (context, next) => {
    await next();
    context.header("cache-control", "no-store");
    context.header("x-content-type-options", "nosniff");
  });
  app.use((context, next) => {
    if (bearsCredential(context.req.header("authorization"), [dependencies.credentialHash])) return next();
    throw new Refusal(
      401,
      "unauthorized",
      'Send the admin credential as "Authorization: Bearer …". A key will not do.',
    );
  });

  for (const routes of [reportRoutes, controlRoutes, keyRoutes, userRoutes]) app.route("/", routes(dependencies));
  return app.all("*", () => {
    throw notFound("The admin API has no such route, or not for this method. See docs/gateway-admin.md.");
  });
}
