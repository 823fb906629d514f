import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { findProgram } from "../../scripts/programs.mjs";
import { freePort, scratchFolder, startProgram, stopProgram } from "./servers.js";
import { tinyModel } from "./tiny-model/model.js";

export interface LlamaServer {
  /** It ends in "/v1". */
  readonly baseUrl: string;
  /** How many replies it is writing now. */
  busySlots(): Promise<number>;
  /** Kills it at once, as a crash would. */
  close(): Promise<void>;
}

/**
 * llama.cpp's server on the tiny model, which it calls "tiny". `tiny-model/script.ts` lists what the model says. By
 * default it has two slots of 2,048 tokens, and a prompt takes a token a byte. Call it inside `describeWith("llama")`.
 */
export async function startLlama(extraArgs: readonly string[] = []): Promise<LlamaServer> {
  const folder = scratchFolder();
  const model = join(folder.path, "tiny.gguf");
  writeFileSync(model, tinyModel());
  const port = await freePort();
  const args = [
    ...["--model", model, "--alias", "tiny", "--host", "127.0.0.1", "--port", String(port), "--offline", "--no-webui"],
    ...["--threads", "1", "--ctx-size", "4096", "--parallel", "2", "--temp", "0", ...extraArgs],
  ];
  // With no variables, none of the user's own settings for the server applies.
  const child = await startProgram(findProgram("llama") ?? "llama-server", args, /server is listening/, { env: {} });
  const origin = `http://127.0.0.1:${port}`;
  return {
    baseUrl: `${origin}/v1`,
    async busySlots() {
      const response = await fetch(`${origin}/slots`, { headers: { connection: "close" } });
      const slots = (await response.json()) as { is_processing: boolean }[]; // the server's documented shape
      return slots.filter((slot) => slot.is_processing).length;
    },
    async close() {
      await stopProgram(child);
      folder.remove();
    },
  };
}
