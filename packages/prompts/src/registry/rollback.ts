import { isSameRelease, type Release, shareOf, versionsOf, weightsOf } from "./release.js";

/** A label's releases that have not been rolled back, the current one first. */
export type Releases = readonly Release[];

const maxReleases = 20;

/** Of the versions in the last two releases, those that came last; and of those, the ones that began smallest. */
function newestVersions(releases: Releases): string[] {
  const arrivals = [...new Set(releases.slice(0, 2).flatMap(versionsOf))].map((version) => {
    const shares = releases.map((release) => shareOf(release, version));
    const age = shares.map((share) => share > 0).lastIndexOf(true);
    return { version, age, share: shares[age] ?? 0 };
  });
  const [newest] = arrivals.sort((a, b) => a.age - b.age || a.share - b.share);
  return arrivals
    .filter(({ age, share }) => age === newest?.age && share === newest.share)
    .map(({ version }) => version);
}

/**
 * Undoes the last release, and with it the earlier steps of a ramp: nobody is left on the version that was coming in.
 * Empty where there is nothing to go back to.
 */
export function rolledBack(releases: Releases): Releases {
  const [current, ...earlier] = releases;
  const oldest = earlier.at(-1);
  if (current === undefined || oldest === undefined) return [];
  const incoming = newestVersions(releases).filter((version) => shareOf(current, version) > 0);
  const before = earlier.findIndex((release) => incoming.every((version) => shareOf(release, version) === 0));
  if (before >= 0) return earlier.slice(before);
  // The label began as a split, so no release is without the version.
  const rest = weightsOf(oldest).filter(([version]) => !incoming.includes(version));
  if (rest.length === 0) return earlier;
  return [rest.length === 1 && rest[0] ? rest[0][0] : Object.fromEntries(rest)];
}

/** What was left behind is dropped, so that the next rollback does not return to it. */
export function rolledBackTo(releases: Releases, target: Release): Releases {
  const at = releases.findIndex((release) => isSameRelease(release, target));
  return at >= 0 ? releases.slice(at) : released(rolledBack(releases), target);
}

const versionsIn = (release: Release | undefined): string => JSON.stringify(release && versionsOf(release).sort());

export function released(releases: Releases, release: Release): Releases {
  // A repeated release must not use up a rollback.
  if (isSameRelease(releases[0], release)) return releases;
  const all = [release, ...releases];
  if (all.length <= maxReleases) return all;
  // A long ramp forgets its middle steps, and not the release from before it.
  const steps = all.map((each, at) => at > 0 && versionsIn(each) === versionsIn(all[at + 1]));
  const dropped = steps.includes(true) ? steps.lastIndexOf(true) : maxReleases;
  return all.filter((_, at) => at !== dropped).slice(0, maxReleases);
}
