import type { BreakerReading } from "@llayer/core";

/** What a circuit guards. */
export interface Subject {
  /** The adapter's name, where `explain` knows it. */
  readonly provider?: string;
  /** The request's model, where it has one. */
  readonly model?: string;
}

/** One circuit, for a health page. */
export interface CircuitStatus extends Subject {
  /** "half-open" from the end of the cooldown until a probe decides. */
  readonly state: "closed" | "open" | "half-open";
  /** Milliseconds of cooldown left, and 0 unless open. */
  readonly retryAfterMs: number;
}

export interface Address {
  readonly key: string;
  readonly subject: Subject;
}

const keyVersion = 1;
// A model's name may come from a user, and must not make a key of any size.
const maxModelLength = 256;

/** Gives the address of each model's circuit. `instance` keeps one provider's functions apart. */
export function addresser(
  provider: string | undefined,
  instance: number | string,
): (model: string | undefined) => Address {
  function addressOf(model: string | undefined): Address {
    const clipped = model?.slice(0, maxModelLength);
    return {
      key: JSON.stringify([keyVersion, provider ?? "", clipped ?? "", instance]),
      subject: subjectOf(provider, clipped),
    };
  }
  // Most functions serve one model, so the last address is nearly always the next.
  let lastModel: string | undefined;
  let last = addressOf(undefined);
  return (model) => {
    if (model !== lastModel) last = addressOf(model);
    lastModel = model;
    return last;
  };
}

/** Gives nothing for a key in another format. */
export function statusesOf({ key, state, retryAfterMs }: BreakerReading): CircuitStatus[] {
  if (!key.startsWith(`[${keyVersion},`)) return [];
  const [, provider, model] = JSON.parse(key) as [number, string, string]; // as `addresser` wrote it
  return [{ ...subjectOf(provider, model), state, retryAfterMs }];
}

function subjectOf(provider: string | undefined, model: string | undefined): Subject {
  return { ...(provider && { provider }), ...(model && { model }) };
}
