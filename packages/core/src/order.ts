import type { Lineage } from "./explain.js";

interface Hazard {
  readonly outer: readonly string[];
  /** Any layer that says it `repeats` is an outer one too, and one that says it does not is none. */
  readonly ofRepeaters?: true;
  readonly inner: readonly string[];
  readonly harm: string;
  /** It hurts users, and no layer further out can mend it, so it is printed even without `compose`. */
  readonly isGrave?: true;
  /** Harmless when the outer layer stands beneath the inner one as well. */
  readonly unlessRepeatedBeneath?: true;
  /** Harmless when the inner layer stands above the outer one as well. */
  readonly unlessRepeatedAbove?: true;
  /** Harmless when the inner layer is on a router's target. */
  readonly unlessOnTarget?: true;
}

const routers = ["fallback", "balance", "route", "cascade"];
const caches = ["cache", "semanticCache"];
const meters = ["cost", "budget"];
// Layers that ask again after a failure, and those that ask again though they have a reply.
const retriers = ["retry", "fallback", "balance"];
const samplers = ["hedge", "cascade", "vote", "refine", "treeSearch", "planner"];

const hazards: readonly Hazard[] = [
  { outer: caches, inner: ["pii"], harm: "the cache holds personal data", unlessRepeatedAbove: true },
  {
    outer: caches,
    inner: ["guardrails"],
    harm: "cache hits are never checked",
    unlessRepeatedAbove: true,
    unlessOnTarget: true,
  },
  {
    outer: caches,
    inner: ["observe", "logging", "tracing", "metrics", "audit"],
    harm: "cache hits are never seen",
    unlessRepeatedAbove: true,
    unlessOnTarget: true,
  },
  { outer: ["pii"], inner: ["structured"], harm: "placeholders are validated, not values", unlessOnTarget: true },
  {
    outer: ["pii"],
    inner: ["guardrails"],
    harm: "guards judge placeholders, not what the user sees",
    unlessRepeatedAbove: true,
    unlessOnTarget: true,
  },
  { outer: meters, inner: caches, harm: "cache hits need room in the budget", unlessRepeatedBeneath: true },
  {
    outer: meters,
    inner: [...retriers, ...samplers, "structured", "toolLoop", "route"],
    harm: "only one of the attempts is paid for",
    unlessRepeatedBeneath: true,
  },
  { outer: ["circuitBreaker"], inner: ["retry"], harm: "retries go on against an open circuit", unlessOnTarget: true },
  { outer: ["circuitBreaker"], inner: routers, harm: "all targets share one circuit", unlessRepeatedBeneath: true },
  {
    outer: ["timeout"],
    inner: ["circuitBreaker"],
    harm: "a hung provider looks like a cancelled call and never opens the circuit",
    unlessRepeatedBeneath: true,
  },
  { outer: ["fitContext"], inner: routers, harm: "the target's own window is unknown", unlessRepeatedBeneath: true },
  {
    outer: [...caches, "fitContext"],
    inner: ["conversation"],
    harm: "it never sees the history",
    unlessRepeatedBeneath: true,
  },
  {
    outer: [...samplers, "toolLoop"],
    ofRepeaters: true,
    inner: ["conversation"],
    harm: "a turn may be stored twice",
    isGrave: true,
  },
  { outer: ["pii"], inner: ["conversation"], harm: "one placeholder stands for different values in different turns" },
  {
    outer: ["pii"],
    inner: ["longTermMemory"],
    harm: "recalled facts reach the provider unmasked",
    unlessRepeatedBeneath: true,
  },
  {
    outer: [...retriers, ...samplers],
    ofRepeaters: true,
    inner: ["toolLoop", "planner"],
    harm: "tools may run twice",
    isGrave: true,
  },
  {
    outer: caches,
    inner: ["toolLoop", "planner"],
    harm: "a hit runs no tool, and one person may get another's results",
    isGrave: true,
  },
  { outer: ["toolLoop"], inner: ["structured"], harm: "every tool call is rejected as a wrong answer" },
  {
    outer: ["pii"],
    inner: ["toolLoop"],
    harm: "tool results reach the provider unmasked",
    unlessRepeatedBeneath: true,
  },
  {
    outer: ["fitContext"],
    inner: ["pii"],
    harm: "the summariser reads personal data, and a trim may drop the words that give a value away",
    unlessRepeatedAbove: true,
  },
  {
    outer: ["guardrails"],
    inner: ["toolLoop"],
    harm: "tools run, and their steps are returned, before any guard has seen them",
    unlessRepeatedBeneath: true,
  },
  { outer: ["retry"], inner: ["retry"], harm: "the attempts multiply" },
];

const graveHazards = hazards.filter(({ isGrave }) => isGrave);
const printed = new Set<string>();

export function printOnce(warnings: readonly string[]): void {
  for (const warning of warnings) {
    if (!printed.has(warning)) console.warn(`llayer: ${warning}`);
    printed.add(warning);
  }
}

export function graveWarnings(lineage: Lineage): string[] {
  return orderWarnings(lineage, graveHazards);
}

export function orderWarnings(lineage: Lineage, among = hazards): string[] {
  const warnings = new Set<string>();
  for (const { layers: path, repeats } of pathsOf(lineage)) {
    for (const hazard of among) {
      path.forEach((outer, outerAt) => {
        if (!isOuter(hazard, outer, repeats?.[outer])) return;
        path.forEach((inner, innerAt) => {
          if (innerAt <= outerAt || !hazard.inner.includes(inner) || isHarmless(hazard, path, outerAt, innerAt)) return;
          warnings.add(`${outer} is outside ${inner}, so ${hazard.harm}. ${remedyOf(outer, inner)}`);
        });
      });
    }
  }
  return [...warnings];
}

function isOuter(hazard: Hazard, name: string, repeats: boolean | undefined): boolean {
  return hazard.ofRepeaters && typeof repeats === "boolean" ? repeats : hazard.outer.includes(name);
}

function remedyOf(outer: string, inner: string): string {
  if (outer === inner) return "Keep one of them.";
  return `List ${inner} before ${outer}.`;
}

function isHarmless(hazard: Hazard, path: readonly string[], outerAt: number, innerAt: number): boolean {
  const within = (from: number, to: number, names: readonly (string | undefined)[]): boolean =>
    path.slice(from, to).some((name) => names.includes(name));
  return Boolean(
    (hazard.unlessRepeatedBeneath && within(innerAt, path.length, [path[outerAt]])) ||
      (hazard.unlessRepeatedAbove && within(0, outerAt, [path[innerAt]])) ||
      (hazard.unlessOnTarget && within(outerAt, innerAt, routers)),
  );
}

/** Every way from the top of a stack to a provider. */
function pathsOf({ layers, repeats, targets }: Lineage): Lineage[] {
  if (!targets?.length) return [{ layers, repeats }];
  return targets
    .flatMap(pathsOf)
    .map((path) => ({ layers: [...layers, ...path.layers], repeats: { ...path.repeats, ...repeats } }));
}
