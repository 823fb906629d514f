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
    throw new UsageError(`${error instanceof Error ? error.message : error}\nSee --help for the options.`);
  }
}

export function positiveNumber(flag: string, text: string | undefined): number {
  const value = Number(text);
  if (value > 0 && Number.isFinite(value)) return value;
  throw new UsageError(
    text === undefined ? `--${flag} is required. See --help.` : `--${flag} must be a number above 0, not "${text}".`,
  );
}
