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

/** The versions that somebody gets, with their weights. A version with a weight of 0 is no part of a release. */
export function weightsOf(release: Release): [version: string, weight: number][] {
  return typeof release === "string" ? [[release, 1]] : Object.entries(release).filter(([, weight]) => weight > 0);
}

export function versionsOf(release: Release): string[] {
  return weightsOf(release).map(([version]) => version);
}

/** From 0 to 1. */
export function shareOf(release: Release, version: string): number {
  const weights = weightsOf(release);
  return (new Map(weights).get(version) ?? 0) / weights.reduce((sum, [, weight]) => sum + weight, 0);
}

/** Whether every user gets the same version from both, as from `"2"` and `{ "1": 0, "2": 100 }`. */
export function isSameRelease(one: Release | undefined, other: Release | undefined): boolean {
  if (one === undefined || other === undefined) return false;
  const versions = [...versionsOf(one), ...versionsOf(other)];
  return versions.every((version) => Math.abs(shareOf(one, version) - shareOf(other, version)) < 1e-12);
}

/** Untyped callers put numeric ids in metadata, and null where nobody is signed in. */
export function idOf(value: string | number | bigint | null | undefined): string | undefined {
  return typeof value === "number" || typeof value === "bigint" ? String(value) : (value ?? undefined);
}

function drawOf(name: string, version: string, user: string | undefined): number {
  if (user === undefined) return Math.random();
  return (Number.parseInt(sha256(JSON.stringify([name, version, user])).slice(0, 12), 16) + 0.5) / 2 ** 48;
}

/**
 * A release's versions, the user's own first. Weighted rendezvous hashing: every process agrees, and raising a
 * version's weight moves users only towards it.
 */
export function rankVersions(name: string, release: Release, user: string | undefined): string[] {
  if (typeof release === "string") return [release];
  return weightsOf(release)
    .map(([version, weight]) => ({ version, score: weight / -Math.log(drawOf(name, version, user)) }))
    .sort((a, b) => b.score - a.score)
    .map(({ version }) => version);
}
