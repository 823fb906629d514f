import type { Answer, Ask } from "./answer.js";
import type { SimulatorRequest } from "./request.js";

/** One API's way of saying things. Streams are given as server-sent events. */
export interface Dialect {
  readonly requestIdHeader: string;
  readonly ping: string;
  ask(body: SimulatorRequest["body"]): Ask;
  whole(answer: Answer): object;
  opening(answer: Answer): string;
  /** One item for each output token. */
  tokens(answer: Answer): Iterable<string>;
  closing(answer: Answer, body: SimulatorRequest["body"]): string;
  error(status: number, message: string, isQuota?: boolean): object;
  errorEvent(error: object): string;
  resetHeaders(waitMs: number): Record<string, string>;
}
