import { simulator } from "@llayer/testing";
import { onTestFinished } from "vitest";

/** A server that the command takes for a real provider, until the test ends. */
export async function provider(options?) {
  const server = await simulator(options);
  onTestFinished(() => server.close());
  const env = { LLAYER_MODEL: "openai/made-up", OPENAI_BASE_URL: server.baseUrl, OPENAI_API_KEY: "made-up" };
  return { server, env, sent: () => server.requests.map((request) => request.prompt) };
}
