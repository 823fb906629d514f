// A provider may fail on one caller's requests alone, as on an image that it cannot read. That opens the circuit like
// any outage, so this process remembers whose calls failed, and lets others through until theirs fail too.
import type { Call } from "@llayer/core";

interface Caller {
  readonly tenant: string | undefined;
  readonly user: string | undefined;
}

interface Suspects {
  /** `mayBeTheRequests` is false for a failure that is the same for everyone, such as a lost connection. */
  failed(key: string, call: Call | undefined, mayBeTheRequests: boolean): void;
  /** Whether nearly all of a circuit's latest failures were one other caller's, and none was this one's. */
  isBystander(key: string, call: Call | undefined): boolean;
}

const remembered = 10;
const leastShare = 0.8;
const everyone: Caller = { tenant: undefined, user: undefined };

export function trackSuspects(maxKeys: number, forgetAfterMs: number): Suspects {
  const circuits = new Map<string, { readonly at: number; readonly callers: readonly Caller[] }>();

  function callersOf(key: string): readonly Caller[] {
    const known = circuits.get(key);
    return known && performance.now() - known.at < forgetAfterMs ? known.callers : [];
  }

  return {
    failed(key, call, mayBeTheRequests) {
      const caller = mayBeTheRequests ? { tenant: call?.metadata?.tenant, user: call?.metadata?.user } : everyone;
      const callers = [...callersOf(key), caller].slice(-remembered);
      circuits.delete(key);
      circuits.set(key, { at: performance.now(), callers });
      const [oldest = key] = circuits.keys();
      if (circuits.size > maxKeys) circuits.delete(oldest);
    },
    isBystander(key, call) {
      const callers = callersOf(key);
      if (callers.at(-1) === everyone) return false;
      return (["tenant", "user"] as const).some((field) => {
        const [own, names] = [call?.metadata?.[field], callers.map((caller) => caller[field])];
        const isMost = (name: string | undefined): boolean =>
          name !== undefined && names.filter((other) => other === name).length >= names.length * leastShare;
        return own !== undefined && !names.includes(own) && names.some(isMost);
      });
    },
  };
}
