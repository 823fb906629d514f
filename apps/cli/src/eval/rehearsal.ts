import { type ChatRequest, classify } from "@llayer/core";
import { modelInfo } from "@llayer/cost";
import { evaluate, exact } from "@llayer/evals";
import { isSimulated, openSession, type SessionOptions, type SessionValues } from "../session.js";

const request: ChatRequest = { messages: [{ role: "user", content: "Hi" }] };
const warmUpCalls = 80;

/**
 * Takes a call to each real model as far as the network, and no further. So a missing key or price is found before
 * another model, or the answers that a judge should grade, have been paid for.
 */
export async function checkReady(
  values: SessionValues,
  names: readonly string[],
  options: SessionOptions,
): Promise<void> {
  for (const name of names.filter((each) => !isSimulated(each))) {
    let isReady = false;
    async function unsent(): Promise<Response> {
      isReady = true;
      return new Response("{}", { status: 400 });
    }
    const session = await openSession({ ...values, model: name }, { ...options, fetch: unsent, retry: false });
    await session.complete(request).catch((error: unknown) => {
      if (!isReady && ["auth", "budget"].includes(classify(error).kind)) throw error;
    });
  }
}

/** A process's first calls load and compile its HTTP client. That is done on a simulator, so no model is timed for it. */
export async function warmUp(signal: AbortSignal): Promise<void> {
  const session = await openSession({ model: "simulator" }, { isQuiet: true });
  try {
    await modelInfo("simulator");
    const cases = Array.from({ length: warmUpCalls }, (_, index) => ({
      id: String(index),
      input: "Hi",
      expected: "Hi",
    }));
    await evaluate({ cases, complete: session.complete, scorers: { exact: exact() } }, { signal });
  } finally {
    await session.close();
  }
}
