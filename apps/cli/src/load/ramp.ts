import type { Figures } from "./figures.js";

export interface Step extends Figures {
  readonly concurrency: number;
}

const worthwhileGain = 1.25;
export const kneeRule = "the lowest step whose successful calls a second no higher step beats by 25%";

/** Found by halving from the top, so that each step is at least twice the one before. */
export function rampLevels(top: number): number[] {
  return top > 1 ? [...rampLevels(Math.floor(top / 2)), top] : [1];
}

/** The last step is never the knee: nothing shows what lies beyond it. */
export function kneeOf(steps: readonly Step[]): Step | undefined {
  return steps
    .slice(0, -1)
    .find(({ callsPerSecond }, index) =>
      steps.slice(index + 1).every((higher) => higher.callsPerSecond < callsPerSecond * worthwhileGain),
    );
}

/** One flat step may be noise. After two, more load only costs money. */
export function isPastKnee(steps: readonly Step[]): boolean {
  const knee = kneeOf(steps);
  return knee !== undefined && steps.indexOf(knee) < steps.length - 2;
}
