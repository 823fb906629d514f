#!/usr/bin/env node
import { type Command, UsageError } from "./command.js";
import { printable } from "./terminal.js";

// Each command loads only when it is run.
const commands: Readonly<Record<string, { summary: string; load(): Promise<{ command: Command }> }>> = {
  demo: {
    summary: "Stream one answer through a stack, and show what each layer did",
    load: () => import("./demo/command.js"),
  },
  live: {
    summary: "Check an adapter against the real API, within a dollar cap",
    load: () => import("./live/command.js"),
  },
};

const overview = [
  "Usage: llayer <command> [options]",
  "",
  ...Object.entries(commands).map(([name, { summary }]) => `  ${name.padEnd(8)}${summary}`),
  "",
  "llayer <command> --help shows a command's options.",
].join("\n");

async function main([name, ...args]: readonly string[]): Promise<number> {
  if (name === undefined || name === "--help" || name === "-h") {
    console.log(overview);
    return 0;
  }
  const entry = Object.hasOwn(commands, name) ? commands[name] : undefined;
  if (!entry) throw new UsageError(`There is no command "${name}".\n\n${overview}`);
  const { command } = await entry.load();
  if (args.includes("--help") || args.includes("-h")) {
    console.log(command.help);
    return 0;
  }
  return command.run(args, interrupt.signal);
}

const interrupt = new AbortController();
process.once("SIGINT", () => interrupt.abort());
// A reader that has had enough, such as `head`, is no error.
process.stdout.on("error", () => interrupt.abort());

try {
  process.exitCode = await main(process.argv.slice(2));
} catch (error) {
  if (!interrupt.signal.aborted) console.error(printable(error instanceof Error ? error.message : String(error)));
  process.exitCode = interrupt.signal.aborted ? 130 : error instanceof UsageError ? 2 : 1;
}
