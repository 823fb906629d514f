/** Text is stored as a JSON string, which keeps lone surrogates and shows a cut. Gives undefined for anything else. */
export function readText(stored: string): string | undefined {
  try {
    const text: unknown = JSON.parse(stored);
    return typeof text === "string" ? text : undefined;
  } catch {
    return undefined;
  }
}
