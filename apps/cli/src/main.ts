#!/usr/bin/env node
import manifest from "../package.json" with { type: "json" };
import { type Command, messageOf, UsageError } from "./command.js";
import { inFlagTerms } from "./flag-terms.js";
import { noticeShortWrites, unwritable } from "./outputs.js";
import { suggestion } from "./suggest.js";
import { printable } from "./terminal.js";

// Each command loads only when it is run.
const commands: Readonly<Record<string, { summary: string; load(): Promise<{ command: Command }> }>> = {
  demo: {
    summary: "Stream one answer through a stack, and show what each layer did",
    load: () => import("./demo/command.js"),
  },
  ask: {
    summary: "Ask one question, and stream the answer",
    load: () => import("./ask/command.js"),
  },
  batch: {
    summary: "Run a file of requests, and resume where a run stopped",
    load: () => import("./batch/command.js"),
  },
  eval: {
    summary: "Score a prompt on a file of cases, and fail on a regression",
    load: () => import("./eval/command.js"),
  },
  bench: {
    summary: "Compare models on quality, latency and cost",
    load: () => import("./bench/command.js"),
  },
  load: {
    summary: "Measure latency and errors under load",
    load: () => import("./load/command.js"),
  },
  scan: {
    summary: "Check prompts and tool definitions for secrets, personal data and injections",
    load: () => import("./scan/command.js"),
  },
  redact: {
    summary: "Remove personal data and secrets from a text",
    load: () => import("./redact/command.js"),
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
  "llayer <command> --help shows a command's options, and llayer --version the version.",
].join("\n");

async function main([name, ...args]: readonly string[]): Promise<number> {
  if (name === "help" && args[0] !== undefined) return main(args[0] === "help" ? [] : [args[0], "--help"]);
  if (name === undefined || name === "help" || name === "--help" || name === "-h") {
    console.log(overview);
    return 0;
  }
  if (name === "version" || name === "--version" || name === "-v") {
    console.log(manifest.version);
    return 0;
  }
  const entry = Object.hasOwn(commands, name) ? commands[name] : undefined;
  if (!entry)
    throw new UsageError(`There is no command "${name}".${suggestion(name, Object.keys(commands))}\n\n${overview}`);
  const { command } = await entry.load();
  const flags = args.includes("--") ? args.slice(0, args.indexOf("--")) : args;
  if (flags.includes("--help") || flags.includes("-h")) {
    console.log(command.help);
    return 0;
  }
  return command.run(args, interrupt.signal);
}

const interrupt = new AbortController();
process.once("SIGINT", () => interrupt.abort());
noticeShortWrites();
process.stdout.on("error", (error) => {
  // A reader that has had enough, such as `head`, is no error.
  if (!interrupt.signal.aborted && error.code !== "EPIPE") {
    console.error(unwritable("to stdout", error).message);
    // The command may not have given its own code yet.
    process.once("exit", () => {
      process.exitCode = 1;
    });
  }
  interrupt.abort();
});

try {
  process.exitCode = await main(process.argv.slice(2));
} catch (error) {
  if (!interrupt.signal.aborted) console.error(printable(inFlagTerms(messageOf(error))));
  process.exitCode = interrupt.signal.aborted ? 130 : error instanceof UsageError ? 2 : 1;
}
