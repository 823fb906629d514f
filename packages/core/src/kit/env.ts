/** An environment variable, trimmed. Undefined where it is blank, or the runtime has none or forbids reading them. */
export function readEnv(name: string): string | undefined {
  try {
    return globalThis.process?.env[name]?.trim() || undefined;
  } catch {
    return undefined;
  }
}
