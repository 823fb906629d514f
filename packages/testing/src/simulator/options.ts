import { accepts, type Rule } from "@llayer/core/kit";
import type { SimulatorReply } from "./answer.js";
import type { Fault } from "./faults.js";
import type { SimulatorRequest } from "./request.js";

export interface SimulatorOptions {
  /** Milliseconds from a request's arrival to its headers and first token. Default: 0. */
  readonly latencyMs?: number;
  /** The pace of each reply after its first token. A token is four characters. Default: as fast as the client reads. */
  readonly tokensPerSecond?: number;
  /** Default, and where a function gives nothing: a tool call or JSON if asked for, or else a quote of the prompt. */
  readonly reply?:
    | SimulatorReply
    | ((request: SimulatorRequest) => SimulatorReply | undefined | Promise<SimulatorReply | undefined>);
  /** Faults for the first requests, or a function that chooses for each request. Default: none. */
  readonly faults?: readonly Fault[] | ((request: SimulatorRequest) => Fault | undefined);
  /** Default: a free one. */
  readonly port?: number;
  /** How many of the latest requests `requests` keeps. Default: 1,000. */
  readonly maxLogged?: number;
}

export const optionRules: Record<keyof SimulatorOptions, Rule> = {
  latencyMs: accepts.duration(),
  tokensPerSecond: accepts.number(0.001),
  reply: accepts.either(
    { expected: "a string", test: (value) => typeof value === "string" },
    accepts.object,
    accepts.function,
  ),
  faults: accepts.either({ expected: "a list of faults", test: Array.isArray }, accepts.function),
  port: accepts.integer(0, 65_535),
  maxLogged: accepts.integer(0),
};
