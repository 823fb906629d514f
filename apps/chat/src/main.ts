#!/usr/bin/env node
import { startChat } from "./server.js";

try {
  const chat = await startChat({ env: process.env });
  for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => chat.close());
  console.log(
    chat.simulators
      ? "Running on the simulator: no key is used, and prices are made up. Set LLAYER_MODEL for a real model."
      : `Running on ${process.env.LLAYER_MODEL}, which may cost money.`,
  );
  console.log(`Chat at ${chat.url}`);
} catch (error) {
  const reason = error instanceof Error ? error.message : String(error);
  console.error(reason.includes("EADDRINUSE") ? "That port is in use. Set PORT to another." : reason);
  process.exitCode = 1;
}
