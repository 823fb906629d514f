import type { ContentfulStatusCode } from "hono/utils/http-status";

/** A failure whose message is written for the admin. Any other error stays in the log. */
export class Refusal extends Error {
  constructor(
    readonly status: ContentfulStatusCode,
    readonly code: string,
    message: string,
  ) {
    super(message);
  }
}

export function badRequest(message: string): Refusal {
  return new Refusal(400, "bad-request", message);
}

export function notFound(message: string): Refusal {
  return new Refusal(404, "not-found", message);
}
