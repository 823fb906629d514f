import { isRecord } from "@llayer/core/kit";
import { isRelease, isSameRelease, type Release } from "./release.js";
import type { Releases } from "./rollback.js";

/** One step in a label's history. */
export interface LabelChange {
  /** What the label pointed to afterwards. */
  readonly release: Release;
  readonly action: "release" | "rollback";
  /** ISO 8601, by the clock of the process that made the change. Absent for a label that was given in code. */
  readonly at?: string;
}

export interface Label {
  readonly releases: Releases;
  /** The latest first. Unlike `releases`, it keeps what was rolled back. */
  readonly changes: readonly LabelChange[];
}

export const labelFormat = 1;
const historyFormat = 1;
const maxChanges = 50;

export function labelOf(releases: Releases): Label {
  return { releases, changes: releases.map((release) => ({ release, action: "release" })) };
}

export function changed(label: Label, releases: Releases, action: LabelChange["action"]): Label {
  const [release] = releases;
  if (release === undefined || isSameRelease(release, label.releases[0])) return label;
  return {
    releases,
    changes: [{ release, action, at: new Date().toISOString() }, ...label.changes].slice(0, maxChanges),
  };
}

/** The history has a version of its own, so that a release which knows only `releases` still follows the label. */
export function encodeLabel({ releases, changes }: Label): string {
  return JSON.stringify({ v: labelFormat, releases, history: { v: historyFormat, changes } });
}

function isChange(value: unknown): value is LabelChange {
  return isRecord(value) && isRelease(value.release) && (value.action === "release" || value.action === "rollback");
}

export function decodeLabel(text: string): Label | "unreadable" {
  const { releases, history } = readVersioned(text, labelFormat) ?? {};
  if (!Array.isArray(releases) || releases.length === 0 || !releases.every(isRelease)) return "unreadable";
  const changes = isRecord(history) && history.v === historyFormat ? history.changes : undefined;
  const isCurrent =
    Array.isArray(changes) && changes.every(isChange) && isSameRelease(changes[0]?.release, releases[0]);
  return isCurrent ? { releases, changes } : labelOf(releases);
}

/** Gives nothing for text that is damaged, or in another version of its format. */
export function readVersioned(text: string | undefined, format: number): Record<string, unknown> | undefined {
  try {
    const value: unknown = JSON.parse(text ?? "");
    return isRecord(value) && value.v === format ? value : undefined;
  } catch {
    return undefined;
  }
}
