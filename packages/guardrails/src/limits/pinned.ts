const month = "(?:0[1-9]|1[0-2])";
const day = "(?:0[1-9]|[12]\\d|3[01])";
const versions = [
  `20\\d\\d-?${month}-?${day}`,
  `${month}-?${day}`,
  `${month}-20\\d\\d`,
  `2\\d${month}`,
  "00\\d",
  "v\\d{1,2}:\\d{1,2}",
  "sha256:[\\da-f]{64}",
];
const version = new RegExp(`[-@](?:${versions.join("|")})(?![a-z\\d])`, "i");

/**
 * Whether a model's name holds a date, a revision or a digest, and so names one version. It goes by the name alone.
 *
 * @example
 * isPinned("gpt-4o-2024-08-06"); // true
 * isPinned("gpt-4o"); // false
 */
export function isPinned(model: string): boolean {
  return version.test(model) && !/latest/i.test(model);
}
