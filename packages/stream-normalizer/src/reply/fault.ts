/** A reply that cannot be used. The normalizer makes an `LlmError` of it, with the provider and the output so far. */
export class ReplyFault extends Error {
  constructor(
    readonly kind: "server" | "network" | "invalid-output",
    readonly code: string,
    message: string,
  ) {
    super(message);
  }
}

export function parseJson(text: string, what: string, parse: (text: string) => unknown = JSON.parse): unknown {
  try {
    return parse(text);
  } catch {
    // The SyntaxError quotes the reply, so it is not kept as a cause.
    const hint = text.trimStart().startsWith("<") ? "an HTML page, not JSON; check the base URL" : "not valid JSON";
    throw new ReplyFault("server", "malformed", `${what} is ${hint}`);
  }
}
