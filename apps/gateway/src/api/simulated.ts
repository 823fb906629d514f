import type { StackSettings } from "../config/schema.js";

/** A stack that needs no provider: any model name is answered by a simulator on loopback. */
export async function simulatedStack(defer: (undo: () => unknown) => void): Promise<StackSettings> {
  const { simulator } = await import("@llayer/testing");
  const provider = await simulator({ maxLogged: 0 });
  defer(provider.close);
  const price = { input: 1, output: 4 };
  return {
    // With a key of its own, the adapter never looks for one in the environment.
    targets: { provider: "openai", baseUrl: provider.baseUrl, apiKey: "simulated" },
    defaults: { model: "simulator" },
    budget: { limits: [], prices: { simulator: price }, defaultPrice: price },
  };
}
