/** The operator's to mend, so it is printed without a stack. It names settings, never their values. */
export class ConfigError extends Error {
  override readonly name = "ConfigError";
}

export function pathText(path: readonly PropertyKey[]): string {
  const steps = path.map((step) => (typeof step === "number" ? `[${step}]` : `.${String(step)}`));
  return steps.join("").replace(/^\./, "") || "the top level";
}
