import { writeFile } from "node:fs/promises";
import { detect, type RedactOptions, redact } from "@llayer/pii";
import { type Command, choice, readArguments, UsageError } from "../command.js";
import { inputFlags, inputHelp, readBytes } from "../inputs.js";
import { piiFlags, piiHelp, piiOptions } from "../pii-flags.js";
import { printable } from "../terminal.js";
import { isSameFile, replaceFile } from "./output.js";
import { savedText } from "./saved-text.js";

const maxBytes = 16 * 1024 * 1024;

export const command: Command = {
  help: `Usage: llayer redact [file] [--output file | --in-place]

Replaces the personal data and secrets in a file, or in stdin, of up to 16 MiB. The rest stays as it was,
with its encoding and line ends. No model is called, and no detector finds everything.

  --output FILE       Where to write. It may not be the input. Default: stdout.
  --in-place          Replace the input file.
  --mode MODE         mask gives [EMAIL]. placeholder gives <EMAIL_1>, the same for the same value.
                      hash gives a hash keyed by LLAYER_HASH_KEY, the same across files. Default: mask.
${piiHelp}
${inputHelp}
  --json              Print the counts by type, and the text unless it went to a file.

Example: llayer redact apps/cli/examples/ticket.txt --mode placeholder`,

  async run(args, signal) {
    const { values, positionals } = readArguments(args, {
      ...piiFlags,
      ...inputFlags,
      output: { type: "string" },
      "in-place": { type: "boolean" },
      mode: { type: "string", default: "mask" },
      json: { type: "boolean" },
    });
    const [input = "-", ...others] = positionals;
    const output = values.output === "-" ? undefined : values.output;
    const isInPlace = values["in-place"] === true;
    if (others.length > 0) throw new UsageError("Give one file. To write to another, use --output.");
    if (positionals.length === 0 && process.stdin.isTTY) throw new UsageError("Give a file, or pipe a text in.");
    if (isInPlace && (input === "-" || values.output !== undefined)) {
      throw new UsageError("--in-place needs a file, and no --output.");
    }
    if (output !== undefined && isSameFile(input, output)) {
      throw new UsageError("--output is the input itself. To replace a file, use --in-place.");
    }
    const finding = piiOptions(values);
    const hiding = modeOptions(values.mode);

    const saved = savedText(input, await readBytes(input, { maxBytes, signal }), values.encoding);
    const found: Record<string, number> = {};
    for (const { type } of await detect(saved.text, finding)) found[type] = (found[type] ?? 0) + 1;
    const text = Object.keys(found).length > 0 ? await redact(saved.text, { ...finding, ...hiding }) : saved.text;
    // `redact` renames what already looks like a placeholder, and here nothing would restore it.
    if (hiding.mode === "placeholder" && text !== saved.text && /<LITERAL_\d+>/.test(text)) {
      throw new Error("The text already holds placeholders, which new ones could be mistaken for. Use --mode mask.");
    }
    signal.throwIfAborted();

    const written = isInPlace ? input : output;
    if (written !== undefined) await (isInPlace ? replaceFile : writeFile)(written, saved.encode(text));
    if (values.json) {
      console.log(JSON.stringify(written === undefined ? { found, text } : { found, output: written }));
      return 0;
    }
    if (written === undefined) process.stdout.write(process.stdout.isTTY ? printable(text) : saved.encode(text));
    const counts = Object.entries(found).map(([type, count]) => `${count} ${type}`);
    console.error(`Found ${counts.join(", ") || "nothing to redact"}.`);
    return 0;
  },
};

function modeOptions(name: string): Pick<RedactOptions, "mode" | "hashKey"> {
  const mode = choice("mode", name, ["mask", "placeholder", "hash"]);
  if (mode !== "hash") return { mode };
  // Not a flag, which would show in the shell's history and the list of processes.
  const hashKey = process.env.LLAYER_HASH_KEY ?? "";
  if (hashKey.length < 16)
    throw new UsageError("--mode hash needs a secret of 16 characters or more in LLAYER_HASH_KEY.");
  return { mode, hashKey };
}
