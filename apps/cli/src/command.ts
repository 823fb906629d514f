import { type ParseArgsConfig, parseArgs } from "node:util";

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
    throw new UsageError(`${messageOf(error)}\nSee --help for the options.`);
  }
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
