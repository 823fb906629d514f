import { fstatSync, statSync } from "node:fs";

/** By identity, so that a link, another spelling or a redirected stdin is seen too. */
export function isSameFile(input: string, output: string): boolean {
  const from =
    input === "-" ? fstatSync(0, { bigint: true }) : statSync(input, { bigint: true, throwIfNoEntry: false });
  const to = statSync(output, { bigint: true, throwIfNoEntry: false });
  return from !== undefined && to !== undefined && from.dev === to.dev && from.ino === to.ino;
}
