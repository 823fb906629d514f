import { isLlmError } from "@llayer/core";
import type { GraphQLError } from "graphql";
import { createGraphQLError, maskError, type Plugin } from "graphql-yoga";

export function badRequest(message: string, status = 200): GraphQLError {
  return createGraphQLError(message, { extensions: { kind: "bad-request", http: { status } } });
}

/** Gives every error a `kind`. A provider's message may name hosts and accounts, so it is for the log alone. */
export function publicError(error: unknown): Error {
  // Yoga returns a mistake in the query as it is, and replaces any other error. Both are GraphQLErrors.
  const masked = maskError(error, "Unexpected error.", false) as GraphQLError;
  const cause = error instanceof Error && "originalError" in error ? error.originalError : error;
  if (masked !== error) console.error(String(cause));
  if (!isLlmError(cause)) {
    masked.extensions.kind ??= masked === error ? "bad-request" : "unknown";
    return masked;
  }
  const { kind, retryable, retryAfterMs } = cause;
  const message = cause.code === "calls-per-request" ? cause.message : `The model call failed: ${kind}.`;
  const { nodes, path } = masked;
  return createGraphQLError(message, { nodes, path, extensions: { kind, retryable, retryAfterMs } });
}

/** Yoga does not pass a query's validation errors to `publicError`. */
export const validationKinds: Plugin = {
  onValidate:
    () =>
    ({ result }) => {
      for (const error of result) error.extensions.kind = "bad-request";
    },
};
