import { type Command, choice, messageOf, readArguments, UsageError } from "../command.js";
import { formatFlags, formatHelp, readingOf } from "../documents/formats.js";
import { checkEncoding, inputFlags, inputHelp, readInput } from "../inputs.js";
import { piiFlags, piiHelp, piiOptions } from "../pii-flags.js";
import { progress } from "../progress.js";
import { oneLine, paint } from "../terminal.js";
import { listFiles } from "./files.js";
import { type Finding, findingsIn, rules } from "./findings.js";

const maxBytes = 4 * 1024 * 1024;

export const command: Command = {
  help: `Usage: llayer scan <file or folder>...

Checks prompts and tool definitions, of up to 4 MiB each, and prints file:line:column for each finding.
It never prints what it found, and calls no model. In a folder it skips node_modules, .git, media and fonts.
Exit code 1 means a finding, a file that could not be read, or no file at all. "-" is stdin.

  --ignore RULE       One of ${rules.join(", ")}. It may be repeated.
${piiHelp}
${formatHelp}
${inputHelp}
  --json              Print only JSON on stdout.

Example, with faults to find: llayer scan apps/cli/examples/scan`,

  async run(args, signal) {
    const { values, positionals } = readArguments(args, {
      ...piiFlags,
      ...inputFlags,
      ...formatFlags,
      ignore: { type: "string", multiple: true },
      json: { type: "boolean" },
    });
    if (positionals.length === 0) throw new UsageError("Give a file or folder to scan. See --help.");
    const ignored = (values.ignore ?? []).map((rule) => choice("ignore", rule, rules));
    const { types, allow } = piiOptions(values);
    // Narrowing the personal data must not turn the search for secrets off: only --ignore does.
    const options = { allow, types: types && [...types, "secret" as const] };
    const reading = readingOf(values);
    checkEncoding(values.encoding);

    const { files, skipped, errors } = await listFiles(positionals, signal);
    if (files.length + errors.length === 0) throw new Error(`There is no file to scan in ${positionals.join(", ")}.`);
    const findings: Finding[] = [];
    let scanned = 0;
    const bar = progress("Scanning", files.length);
    for (const [index, file] of files.entries()) {
      try {
        const content = await readInput(file, { encoding: values.encoding, maxBytes, signal });
        for (const finding of await findingsIn(file, content, reading, options)) {
          if (!ignored.includes(finding.rule)) findings.push(finding);
        }
        scanned++;
      } catch (error) {
        if (signal.aborted) break;
        errors.push({ file, message: messageOf(error) });
      }
      bar.update(index + 1);
    }
    bar.close();
    signal.throwIfAborted();

    if (values.json) console.log(JSON.stringify({ scanned, findings, errors, skipped }));
    else for (const finding of findings) console.log(lineFor(finding));
    for (const { message } of errors) console.error(oneLine(message));
    console.error(
      `Findings: ${findings.length}. Files scanned: ${scanned}, unreadable: ${errors.length}, skipped: ${skipped.length}.`,
    );
    return findings.length + errors.length > 0 ? 1 : 0;
  },
};

function lineFor({ file, line, column, rule, message }: Finding): string {
  return `${oneLine(file)}:${line}:${column}  ${paint("red", rule)}  ${message}`;
}
