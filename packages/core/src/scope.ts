import type { Call } from "./call.js";
import type { ChatRequest } from "./chat.js";

/**
 * Whose allowance a call uses: the name of a `metadata` key, "model" for the request's model, or a function. Calls that
 * have no such value share one allowance, so leaving it out earns nothing.
 */
export type By<Req = ChatRequest> = string | ((request: Req, call: Call | undefined) => string | undefined);

export type Period = "second" | "minute" | "hour" | "day" | "month";
