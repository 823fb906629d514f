import { isLlmError, LlmError } from "@llayer/core";

const maxDepth = 8;

/**
 * A copy of a shared call's error for one of its callers. Layers above write on an error, as `pii` puts a caller's
 * values into its `partial`. They leave other libraries' errors alone, so those keep their identity.
 */
export function copyOfError(error: unknown, depth = 0): unknown {
  if (!isLlmError(error) || depth >= maxDepth) return error;
  const copy = new LlmError(error.kind, error.message, {
    cause: copyOfError(error.cause, depth + 1),
    errors: error.errors?.map((inner) => copyOfError(inner, depth + 1)),
    partial: error.partial && { ...error.partial },
  });
  return Object.assign(Object.setPrototypeOf(copy, Object.getPrototypeOf(error)), error, { stack: error.stack });
}
