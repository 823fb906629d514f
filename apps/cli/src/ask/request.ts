import type { ChatRequest, Message } from "@llayer/core";
import { missingVariable, readTemplate, textTestWarner } from "../cases/template.js";
import { messageOf, UsageError } from "../command.js";
import { type InputOptions, readInput } from "../inputs.js";

interface RequestFlags {
  readonly system?: string | undefined;
  readonly prompt?: string | undefined;
  readonly var?: readonly string[] | undefined;
  readonly encoding?: string | undefined;
}

/** The request that the command line describes. */
export async function requestFrom(
  words: readonly string[],
  flags: RequestFlags,
  signal: AbortSignal,
): Promise<ChatRequest> {
  const { system, prompt: path, encoding } = flags;
  if (flags.var && path === undefined) throw new UsageError("--var needs --prompt.");
  const variables = Object.fromEntries((flags.var ?? []).map(readVariable));
  const question = await questionFrom(words, { encoding, signal });
  const preface: Message[] = system ? [{ role: "system", content: system }] : [];
  if (path === undefined) {
    if (question === "") throw new UsageError("Give a question, as arguments or on stdin. See --help.");
    return { messages: [...preface, { role: "user", content: question }] };
  }
  const template = await readTemplate(path, { encoding, signal });
  const request = await template.prompt.render(variables).catch((cause: unknown) => {
    const name = missingVariable(messageOf(cause));
    throw name === undefined ? cause : new Error(`${path} reads "${name}". Give it as --var ${name}=VALUE.`, { cause });
  });
  textTestWarner(template)(variables);
  const asked: Message[] = question === "" ? [] : [{ role: "user", content: question }];
  return { ...request, messages: [...preface, ...request.messages, ...asked] };
}

async function questionFrom(words: readonly string[], options: InputOptions): Promise<string> {
  const typed = words.filter((word) => word !== "-").join(" ");
  const piped = words.includes("-") || !process.stdin.isTTY ? await readInput("-", options) : "";
  return [typed.trim(), piped.trimEnd()].filter(Boolean).join("\n\n");
}

function readVariable(pair: string): [string, string] {
  const at = pair.indexOf("=");
  if (at < 1) throw new UsageError(`--var must be name=value, not "${pair}".`);
  return [pair.slice(0, at), pair.slice(at + 1)];
}
