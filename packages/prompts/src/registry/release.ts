import { isRecord, type Rule, sha256 } from "@llayer/core/kit";

/** What a label points to: one version, or the weights of several, such as `{ "1": 90, "2": 10 }`. */
export type Release = string | Readonly<Record<string, number>>;

export function isRelease(value: unknown): value is Release {
  if (typeof value === "string") return value !== "";
  if (!isRecord(value)) return false;
  const weights = Object.values(value);
  return weights.every((each) => Number.isFinite(each) && Number(each) >= 0) && weights.some((each) => each !== 0);
}

export const releaseRule: Rule = { expected: "a version, or weights by version with one above 0", test: isRelease };

export function versionsOf(release: Release): string[] {
  return typeof release === "string" ? [release] : Object.keys(release);
}

function drawOf(name: string, version: string, user: string | undefined): number {
  if (user === undefined) return Math.random();
  return (Number.parseInt(sha256(JSON.stringify([name, version, user])).slice(0, 12), 16) + 0.5) / 2 ** 48;
}

/** Weighted rendezvous hashing: every process agrees, and raising a version's weight moves users only towards it. */
export function chooseVersion(name: string, release: Release, user: string | undefined): string {
  if (typeof release === "string") return release;
  let best = { version: "", score: -1 };
  for (const [version, weight] of Object.entries(release)) {
    const score = weight / -Math.log(drawOf(name, version, user));
    if (weight > 0 && score > best.score) best = { version, score };
  }
  return best.version;
}
