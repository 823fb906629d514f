import { describe, it } from "vitest";
import { findProgram, installLine, type Service } from "../../scripts/programs.mjs";

/** A suite that starts real programs. `npm test` looks for these calls to learn what to install. */
export function describeWith(needs: Service | readonly Service[], title: string, suite: () => void): void {
  const missing = [needs].flat().filter((service) => !findProgram(service));
  if (missing.length === 0) describe(title, suite);
  else it.skip(`${title} (needs: ${missing.map(installLine).join("; ")})`);
}
