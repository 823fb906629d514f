import type { Layer } from "@llayer/core";
import { defineLayer } from "@llayer/core";
import { provider } from "@llayer/stack";
import { type Simulator, type Fault as SimulatorFault, type SimulatorRequest, simulator } from "@llayer/testing";
import type { Target } from "./model.js";
import type { Fault } from "./protocol.js";

export interface Simulators {
  first: Simulator;
  spare: Simulator;
}

/** Made up, in dollars a million tokens. */
export const simulatedPrices = {
  "simulated-first": { input: 1, output: 4 },
  "simulated-spare": { input: 2, output: 8 },
};

const faults: Record<Fault, SimulatorFault> = {
  "rate-limit": { type: "rate-limit", retryAfterMs: 400 },
  outage: 503,
  stall: { type: "stall", afterTokens: 12 },
  cut: { type: "cut", afterTokens: 24 },
  drop: { type: "cut", afterTokens: 32 },
};

export async function startSimulators(tokensPerSecond: number): Promise<Simulators> {
  const options = { latencyMs: 120, tokensPerSecond, reply, maxLogged: 100 };
  return {
    // The server has checked the name.
    first: await simulator({ ...options, faults: ({ body }) => faults[body.fault as Fault] }),
    spare: await simulator(options),
  };
}

export function simulatedTargets({ first, spare }: Simulators): Target[] {
  const connect = ({ baseUrl }: Simulator) => provider({ provider: "openai", baseUrl, apiKey: "made-up" }).complete;
  return [
    { model: "simulated-first", complete: sendFault(connect(first)), contextWindow: 16_000 },
    { model: "simulated-spare", complete: connect(spare), contextWindow: 16_000 },
  ];
}

/** The fault travels in the request that asked for it, so no other visitor meets it. */
const sendFault: Layer = defineLayer("sendFault", (next) => (request, call) => {
  const fault = call?.metadata?.fault;
  return next(fault ? { ...request, providerOptions: { openai: { fault } } } : request, call);
});

/** Asked for the rest of an answer, it repeats the last words that it is given, and goes on. */
function reply({ prompt, model, body }: SimulatorRequest): string {
  const [question, begun] = (body.messages as { role: string; content: string }[]).slice(-3); // as our adapter sent them
  const isResumed = begun?.role === "assistant" && prompt.startsWith("A lost connection cut your reply off.");
  if (!isResumed || !question) return scripted(prompt, model);
  const meant = [model, "simulated-first"].map((name) => scripted(question.content, name));
  const whole = meant.find((text) => text.startsWith(begun.content)) ?? "";
  return whole.slice(begun.content.length - prompt.slice(prompt.indexOf("\n") + 1).length);
}

function scripted(prompt: string, model: string): string {
  // Cut between words, so that a placeholder stays whole.
  const shown = prompt.length > 400 ? `${prompt.slice(0, 400).replace(/\s\S*$/, "")}…` : prompt;
  return `You wrote:

${shown.replace(/^/gm, "> ")}

This reply is **simulated** by \`${model}\`, but the layers that it came through are real. Things to try:

- **Break the provider**, and watch the answer arrive anyway.
- Mention an **email address**, and see what the provider received.
- Start a chat with the same words in a new tab: it comes from the **cache**.

Set \`LLAYER_MODEL\` to talk to a real model.`;
}
