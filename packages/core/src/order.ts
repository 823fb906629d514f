import type { Lineage } from "./explain.js";

interface Hazard {
  readonly outer: readonly string[];
  readonly inner: readonly string[];
  readonly harm: string;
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
    inner: ["retry", "hedge", "structured", "toolLoop", ...routers],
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
  { outer: ["hedge"], inner: ["conversation"], harm: "a turn may be stored twice" },
  { outer: ["pii"], inner: ["conversation"], harm: "one placeholder stands for different values in different turns" },
  {
    outer: ["pii"],
    inner: ["longTermMemory"],
    harm: "recalled facts reach the provider unmasked",
    unlessRepeatedBeneath: true,
  },
  { outer: ["retry", "hedge"], inner: ["toolLoop"], harm: "tools may run twice" },
  { outer: ["retry"], inner: ["retry"], harm: "the attempts multiply" },
];

export function orderWarnings(lineage: Lineage): string[] {
  const warnings = new Set<string>();
  for (const path of pathsOf(lineage)) {
    for (const hazard of hazards) {
      path.forEach((outer, outerAt) => {
        if (!hazard.outer.includes(outer)) return;
        path.forEach((inner, innerAt) => {
          if (innerAt <= outerAt || !hazard.inner.includes(inner) || isHarmless(hazard, path, outerAt, innerAt)) return;
          const remedy = outer === inner ? "Keep one of them." : `List ${inner} before ${outer}.`;
          warnings.add(`${outer} is outside ${inner}, so ${hazard.harm}. ${remedy}`);
        });
      });
    }
  }
  return [...warnings];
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
function pathsOf({ layers, targets }: Lineage): (readonly string[])[] {
  return targets?.length ? targets.flatMap(pathsOf).map((path) => [...layers, ...path]) : [layers];
}
