import type { Complete, Message } from "@llayer/core";

/** Whose calls a budget or a limit counts. */
export interface SimulatedScope {
  /** Each user or tenant has an allowance of their own. Default: all share one. */
  readonly by?: "user" | "tenant";
  /** It holds for this user or tenant alone. The users are "ada" and "bo" of "acme", and "cy" of "zenith". */
  readonly only?: string;
}

/** A stack, and what it promises. The simulation cannot see options, so it holds the stack to these. */
export interface SimulatedStack {
  readonly complete: Complete;
  /** Personal data reaches no provider. Default: whether `explain` shows `pii`. */
  readonly hidesPersonalData?: boolean;
  /** `world.forbiddenPhrase` reaches no caller. Default: false. */
  readonly bansPhrase?: boolean;
  /** US dollars for a day or longer. Default: none. */
  readonly budgets?: readonly (SimulatedScope & { readonly usd: number })[];
  /** Limits for an hour or longer: on callers, or with `provider`, on the attempts at that provider. Default: none. */
  readonly limits?: readonly (SimulatedScope & {
    readonly requests?: number;
    readonly tokens?: number;
    readonly provider?: string;
  })[];
  /** Whether a call may be refused for a reason of the stack's own, such as a full queue. Default: never. */
  readonly mayRefuse?: (error: unknown, caller: { readonly user: string; readonly tenant: string }) => boolean;
  /** It can start a broken stream over for a `restartable` call, which one behind HTTP cannot. Default: true. */
  readonly restarts?: boolean;
  /** Milliseconds for which an earlier answer stands in while providers fail. Default: 0. */
  readonly staleMs?: number;
  /** Reads a stored conversation. Default: none, so callers send their own history. */
  readonly history?: (id: string, owner: { readonly tenant: string; readonly user: string }) => Promise<Message[]>;
  /** The fewest turns that a history keeps before it drops or summarises any. Default: all. */
  readonly keepsTurns?: number;
  /** A user who sends another's conversation id does not get that history. Default: false. */
  readonly keepsUsersApart?: boolean;
  /** Names what is still held after every call has ended, such as a reservation. Default: nothing. */
  readonly leftovers?: () => readonly string[] | Promise<readonly string[]>;
}
