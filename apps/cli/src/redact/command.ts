import type { RedactOptions } from "@llayer/pii";
import { type Command, choice, readArguments, UsageError } from "../command.js";
import { fieldsOf, formatFlags, formatHelp, readingOf } from "../documents/formats.js";
import { inputFlags, inputHelp, readBytes } from "../inputs.js";
import { writeOutput, writeWhole } from "../outputs.js";
import { piiFlags, piiHelp, piiOptions } from "../pii-flags.js";
import { printable } from "../terminal.js";
import { redactFields } from "./redact-fields.js";
import { isSameFile } from "./same-file.js";
import { savedText } from "./saved-text.js";

const maxBytes = 16 * 1024 * 1024;

export const command: Command = {
  help: `Usage: llayer redact [file] [--output file | --in-place]

Replaces the personal data and secrets in a file, or in stdin, of up to 16 MiB. The rest stays as it was,
with its encoding and line ends. JSON, JSON Lines, YAML and tables stay valid, and a key or a column's name is a cue.
No model is called, and no detector finds everything.

  --output FILE       Where to write. It may not be the input. Default: stdout.
  --in-place          Replace the input file.
  --mode MODE         mask gives [EMAIL]. placeholder gives <EMAIL_1>, the same for the same value.
                      hash gives a hash keyed by LLAYER_HASH_KEY, the same across files. Default: mask.
${piiHelp}
${formatHelp}
${inputHelp}
  --json              Print the counts by type, and the text unless it went to a file.

Example: llayer redact apps/cli/examples/ticket.txt --mode placeholder`,

  async run(args, signal) {
    const { values, positionals } = readArguments(args, {
      ...piiFlags,
      ...inputFlags,
      ...formatFlags,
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
    const options = { ...piiOptions(values), ...modeOptions(values.mode) };
    const reading = readingOf(values);

    const saved = savedText(input, await readBytes(input, { maxBytes, signal }), values.encoding);
    const fields = fieldsOf(input, saved.text, reading);
    const { text, found } = await redactFields(saved.text, fields, options, signal);
    signal.throwIfAborted();

    const written = isInPlace ? input : output;
    if (written !== undefined) await (isInPlace ? writeWhole : writeOutput)(written, saved.encode(text));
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
