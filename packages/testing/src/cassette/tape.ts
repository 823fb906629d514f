import { LlmError } from "@llayer/core";
import { decodeText, isRecord } from "@llayer/core/kit";

export interface TapedBody {
  readonly body?: string;
  readonly bodyBase64?: string;
}

export interface TapedRequest extends TapedBody {
  readonly method: string;
  readonly url: string;
  readonly json?: unknown;
}

export interface TapedResponse extends TapedBody {
  readonly status: number;
  readonly headers: Record<string, string>;
  /** Why the body stops early: the client left, or the connection broke. */
  readonly cutShort?: "left" | "broken";
}

export interface Exchange {
  readonly request: TapedRequest;
  readonly response: TapedResponse;
}

export interface Tape {
  /** Nothing, if there is no file. */
  read(): Exchange[] | undefined;
  /** Synchronous, so that an exchange is on disk by the time that its call settles, however it ends. */
  write(exchanges: readonly Exchange[]): void;
}

const version = 1;
export const maxTapeBytes = 64 * 2 ** 20;

/** A "bad-request" is neither retried nor failed over, so the test fails at once and for the right reason. */
export function cassetteError(path: string, problem: string, cause?: unknown): LlmError {
  return new LlmError("bad-request", `cassette ${path}: ${problem}`, { cause });
}

export async function openTape(path: string): Promise<Tape> {
  const [fs, { dirname }] = await Promise.all([import("node:fs"), import("node:path")]);
  const tooLarge = `it is over the limit of ${maxTapeBytes / 2 ** 20} MiB`;
  return {
    read() {
      if (!fs.existsSync(path)) return undefined;
      try {
        if (fs.statSync(path).size > maxTapeBytes) throw new Error(tooLarge);
        return exchangesIn(JSON.parse(decodeText(fs.readFileSync(path))));
      } catch (error) {
        throw cassetteError(path, `the file cannot be read (${error}).`, error);
      }
    },
    write(exchanges) {
      const draft = `${path}.${Math.random().toString(36).slice(2)}.tmp`;
      try {
        const bytes = new TextEncoder().encode(`${JSON.stringify({ version, exchanges }, null, 2)}\n`);
        if (bytes.length > maxTapeBytes) throw new Error(tooLarge);
        fs.mkdirSync(dirname(path), { recursive: true });
        fs.writeFileSync(draft, bytes);
        fs.renameSync(draft, path);
      } catch (error) {
        if (fs.existsSync(draft)) fs.rmSync(draft);
        throw cassetteError(path, `the file cannot be written (${error}).`, error);
      }
    },
  };
}

function exchangesIn(file: unknown): Exchange[] {
  if (!isRecord(file) || file.version === undefined) throw new Error("it is not a cassette");
  if (file.version !== version)
    throw new Error(`it has format version ${file.version}, and this release reads ${version}`);
  if (!Array.isArray(file.exchanges)) throw new Error('it has no "exchanges" list');
  const damaged = file.exchanges.findIndex((exchange) => !isExchange(exchange));
  if (damaged >= 0) throw new Error(`exchange ${damaged + 1} needs a method, URL, status, headers and body`);
  return file.exchanges;
}

function isExchange(value: unknown): boolean {
  if (!isRecord(value) || !isRecord(value.request) || !isRecord(value.response)) return false;
  const { request, response } = value;
  const texts = [request.method, request.url, response.bodyBase64 ?? response.body];
  return (
    texts.every((text) => typeof text === "string") && Number.isInteger(response.status) && isRecord(response.headers)
  );
}
