import { fork } from "node:child_process";
import { once } from "node:events";

/** The first argument of a process that is to do one job and report to its parent. */
export const jobFlag = "--job";

// A user's settings must not reach the peers: LangChain, for one, would post its traces.
const peerSetting = /^(OPENAI|LANGCHAIN|LANGSMITH)_/;

/** Does one of main.ts's jobs in a new process, whose heap and compiled code no other job has touched. */
export async function inOwnProcess<Result>(job: string): Promise<Result> {
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !peerSetting.test(name)));
  const child = fork(new URL("main.js", import.meta.url), [jobFlag, job], { env, serialization: "advanced" });
  let result: Result | undefined;
  child.on("message", (message: Result) => {
    result = message;
  });
  const [code, signal] = await once(child, "close");
  if (code !== 0 || result === undefined) throw new Error(`"${job}" failed (${signal ?? `exit code ${code}`}).`);
  return result;
}

/** Hands a job's result to the parent. A job started by hand, as under a profiler, prints it. */
export function report(result: unknown): void {
  if (process.send) process.send(result, () => process.disconnect());
  else console.log(result);
}
