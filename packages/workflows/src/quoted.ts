/** Data for a prompt, as JSON in a block that no text in it can close. */
export function quoted(tag: string, data: unknown): string {
  return `<${tag}>${JSON.stringify(data).replaceAll("<", "\\u003c")}</${tag}>`;
}
