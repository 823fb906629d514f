/** `at`, or the place before it where `at` lies between the halves of a surrogate pair. */
export function codePointStart(text: string, at: number): number {
  return (text.codePointAt(at - 1) ?? 0) > 0xffff ? at - 1 : at;
}
