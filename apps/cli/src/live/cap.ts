import { type Layer, LlmError } from "@llayer/core";

/** Dollars a million tokens. */
export interface Price {
  readonly input: number;
  readonly output: number;
}

// Providers add a preamble of their own to a request with tools.
const preambleTokens = 1_000;

/** Refuses a call whose worst case would pass the cap. A call that reports no usage is charged that worst case. */
export function dollarCap(maxUsd: number, price: Price, maxTokens: number): { layer: Layer; spent(): number } {
  const usd = (input: number, output: number): number => (input * price.input + output * price.output) / 1e6;
  let spent = 0;
  return {
    spent: () => spent,
    layer: (next) => async (request, call) => {
      const worst = usd(Buffer.byteLength(JSON.stringify(request)) + preambleTokens, maxTokens);
      if (spent + worst > maxUsd)
        throw new LlmError("budget", `the next call could cost $${worst.toFixed(4)}, which would pass --max-usd`);
      spent += worst;
      const result = await next({ ...request, maxTokens }, call);
      if (result.usage) spent += usd(result.usage.inputTokens, result.usage.outputTokens) - worst;
      return result;
    },
  };
}
