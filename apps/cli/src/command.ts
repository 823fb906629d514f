import { type ParseArgsConfig, parseArgs } from "node:util";
import { suggestion } from "./suggest.js";

export interface Command {
  readonly help: string;
  /** Gives the exit code. */
  run(args: readonly string[], signal: AbortSignal): Promise<number>;
}

/** The command line is wrong: exit code 2. */
export class UsageError extends Error {}

type Flags = NonNullable<ParseArgsConfig["options"]>;
type Parsed<Options extends Flags> = ReturnType<typeof parseArgs<{ options: Options; allowPositionals: true }>>;

export function readArguments<const Options extends Flags>(args: readonly string[], options: Options): Parsed<Options> {
  try {
    return parseArgs({ args: [...args], options, allowPositionals: true });
  } catch (error) {
    throw new UsageError(`${faultIn(args, options) ?? messageOf(error)}\nSee --help for the options.`);
  }
}

/** Node's own messages speak of positional arguments, and suggest nothing. */
function faultIn(args: readonly string[], options: Flags): string | undefined {
  const flags = [...Object.keys(options), "help"].map((name) => `--${name}`);
  for (const token of parseArgs({ args: [...args], options, strict: false, tokens: true }).tokens) {
    if (token.kind !== "option") continue;
    const { name, rawName, value, inlineValue, index } = token;
    const type = Object.hasOwn(options, name) ? options[name]?.type : undefined;
    const typed = args[index]?.split("=")[0] ?? rawName;
    if (!type && /\s/.test(typed)) return 'A text that begins with "-" goes last, after "--".';
    if (!type) return `There is no option ${typed}.${suggestion(typed, flags)}`;
    if (type === "boolean" && value !== undefined) return `${rawName} takes no value.`;
    if (type === "string" && value === undefined) return `${rawName} needs a value.`;
    if (!inlineValue && /^-./.test(value ?? ""))
      return `${rawName} needs a value. For one that begins with "-", write ${rawName}=VALUE.`;
  }
  return undefined;
}

export function positiveNumber(flag: string, text: string | undefined): number {
  return numberFlag(flag, text, "a number above 0", (value) => value > 0);
}

export function nonNegativeNumber(flag: string, text: string | undefined): number {
  return numberFlag(flag, text, "a number, 0 or more", (value) => value >= 0);
}

export function wholeNumber(flag: string, text: string | undefined): number {
  return numberFlag(flag, text, "a whole number above 0", (value) => value > 0 && Number.isSafeInteger(value));
}

function numberFlag(flag: string, text: string | undefined, wanted: string, fits: (value: number) => boolean): number {
  if (text === undefined) throw new UsageError(`--${flag} is required. See --help.`);
  const value = Number(text);
  if (text.trim() !== "" && Number.isFinite(value) && fits(value)) return value;
  throw new UsageError(`--${flag} must be ${wanted}, not "${text}".`);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function choice<const Choice extends string>(flag: string, text: string, choices: readonly Choice[]): Choice {
  const chosen = choices.find((each) => each === text);
  if (chosen === undefined) throw new UsageError(`--${flag} must be one of ${choices.join(", ")}, not "${text}".`);
  return chosen;
}
