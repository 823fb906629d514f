import { disguises, type Question, type User } from "./language.js";
import { type Random, randomFor } from "./random.js";

export type Habit = "patient" | "reads slowly" | "hangs up" | "hangs up after the text" | "throws";

export interface PlannedCall {
  readonly number: number;
  readonly atMs: number;
  readonly process: number;
  readonly user: User;
  /** The conversation that it belongs to. */
  readonly chat?: number;
  /** It sends the id of another user's conversation, where the stack promises to keep users apart. */
  readonly borrowsId?: boolean;
  readonly question: Question;
  readonly maxTokens?: number;
  /** It asks the model to reason, which is billed and never shown. */
  readonly reasons: boolean;
  readonly streams: boolean;
  readonly restartable: boolean;
  readonly habit: Habit;
  /** How long a habit takes to show: tens of milliseconds before a hang-up or for each read, or events before a throw. */
  readonly patience: number;
}

/** Providers answer these with an error, and do no work. */
export const refusals = [
  "rate-limit",
  "server",
  "network",
  "timeout",
  "quota",
  "auth",
  "not-found",
  "context-length",
  "bad-request",
  "content-filter",
  "unknown",
] as const;

const mishaps = ["slow", "stall", "cut", "error-event", "no-usage", "empty"] as const;
const storeTroubles = ["slow", "down", "loses replies"] as const;

interface Spell {
  readonly fromMs: number;
  readonly toMs: number;
}

export interface ProviderFault extends Spell {
  /** Providers count from 0, in the order in which they are made. */
  readonly provider: number;
  readonly type: (typeof refusals)[number] | (typeof mishaps)[number];
  /** It strikes this user's requests alone, as something in them would. */
  readonly victim?: string;
  /** How far into the reply it strikes, from 0 to 1. */
  readonly share: number;
}

export interface StoreFault extends Spell {
  readonly type: (typeof storeTroubles)[number];
}

/** Everything that one run is made of, as data, so that it can be cut down. */
export interface Scenario {
  readonly seed: number;
  /** The labels of the choices that take their first value, whatever the seed says. */
  readonly plainChoices: readonly string[];
  /** How far each process's clock is ahead. */
  readonly skewsMs: readonly number[];
  readonly calls: readonly PlannedCall[];
  readonly providerFaults: readonly ProviderFault[];
  readonly storeFaults: readonly StoreFault[];
}

const users: readonly User[] = [
  { name: "ada", tenant: "acme" },
  { name: "bo", tenant: "acme" },
  { name: "cy", tenant: "zenith" },
];
const habits: readonly Habit[] = ["reads slowly", "hangs up", "hangs up after the text", "throws"];

export function scenarioOf(seed: number, maxProcesses: number): Scenario {
  const random = randomFor(seed, "scenario");
  const times = <T>(count: number, make: () => T): T[] => Array.from({ length: count }, make);
  const skewsMs = times(random.integer(1, maxProcesses), () => random.pick([0, 0, 700, -700, 90_000, -90_000]));
  const calls = random.chance(0.15) ? asRush(traffic(random, 1), random) : traffic(random, skewsMs.length);
  const spell = (): Spell => {
    const fromMs = Math.max(0, random.pick(calls).atMs + random.integer(-200, 300));
    return { fromMs, toMs: fromMs + random.pick([250, 500, 3_000, 600_000]) };
  };
  return {
    seed,
    plainChoices: [],
    skewsMs,
    calls,
    providerFaults: times(random.pick([0, 0, 1, 1, 2, 4]), () => ({
      ...spell(),
      provider: random.pick([0, 0, 0, 1, 1, 2]),
      type: random.pick(random.chance(0.5) ? refusals : mishaps),
      share: random.next(),
      ...(random.chance(0.15) && ({ type: "server", victim: "ada" } as const)),
    })),
    storeFaults: times(random.pick([0, 0, 0, 1, 2]), () => ({ ...spell(), type: random.pick(storeTroubles) })),
  };
}

/** Everyone asks the same at nearly the same time, which is when calls are shared and queues form. */
function asRush(calls: readonly PlannedCall[], random: Random): PlannedCall[] {
  const [first] = calls;
  return calls.map((call, index) => ({
    ...call,
    atMs: random.pick([0, 0, 50, 120]),
    user: users[index % users.length] ?? call.user,
    chat: undefined,
    borrowsId: false,
    question: { ...(first ?? call).question, mentions: "addresses" },
    restartable: call.streams && first?.restartable === true,
  }));
}

function traffic(random: Random, processes: number): PlannedCall[] {
  // Each seed leans its own way, as an even mix of everything seldom does one thing often enough to matter.
  const leaning = (): number => random.pick([0, 0.2, 0.8]);
  const [chatty, restless, personal, risky, repetitive] = [leaning(), leaning(), leaning(), leaning() / 2, leaning()];
  const streaming = random.pick([0.1, 0.5, 0.9]);
  const favourite = random.pick(habits);
  const gapsMs = random.pick([[0, 0, 20], [0, 150, 8_000], [8_000], [0, 8_000, 70_000]]);
  const maxTokens = random.pick([undefined, 3_000]);
  const reasons = random.chance(0.4);
  const crowd = users.slice(0, random.integer(1, users.length));
  const calls: PlannedCall[] = [];
  let atMs = 0;
  for (let number = 1, count = random.integer(2, 7); number <= count; number++) {
    const user = random.pick(crowd);
    const chat = random.chance(chatty) ? users.indexOf(user) : undefined;
    const fresh: Question = {
      topic: number,
      ...(random.chance(personal) && { mentions: random.pick(["addresses", "addresses", "number"] as const) }),
      ...(random.chance(0.3) && { needsTool: true }),
      ...(random.chance(0.25) && { isTricky: true }),
      ...(random.chance(0.1) && { isLong: true }),
      ...(random.chance(0.1) && { provokesAddress: true }),
      ...(random.chance(risky) && { provokes: random.pick(disguises) }),
    };
    // A turn is known by its topic, so none comes twice in a conversation.
    const repeatable = calls.filter(({ question }) =>
      calls.every((other) => chat === undefined || other.chat !== chat || other.question.topic !== question.topic),
    );
    const repeated = repeatable.length > 0 && random.chance(repetitive) && random.pick(repeatable).question;
    const habit = random.chance(restless) ? random.pick([favourite, favourite, ...habits]) : "patient";
    const streams = random.chance(streaming) || (habit !== "patient" && habit !== "hangs up");
    calls.push({
      number,
      atMs,
      process: random.integer(0, processes - 1),
      user,
      chat,
      borrowsId: chat !== undefined && user.name === "bo" && random.chance(0.5),
      question: repeated ? { ...repeated, isReworded: random.chance(0.3) } : fresh,
      maxTokens,
      reasons,
      streams,
      restartable: streams && random.chance(0.4),
      habit,
      patience: random.integer(1, habit === "throws" ? 4 : 60),
    });
    atMs += random.pick(gapsMs);
  }
  return calls;
}
