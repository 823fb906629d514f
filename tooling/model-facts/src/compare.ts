import { accepted } from "./accepted.js";
import { probes } from "./probe.js";
import { type Load, readSources } from "./sources.js";

export { packages } from "./sources.js";

/** Prints where our adapters and the sources differ, and gives the number of differences that have no reason. */
export async function compare(modules: string, load: Load): Promise<number> {
  const { claims, unlisted } = await readSources(modules, load);
  let [kept, unexplained] = [0, 0];
  for (const { source, host, model, fact, value } of claims) {
    const ours = await probes[fact](host, model);
    if (ours === value) continue;
    const subject = `${host} ${model} ${fact}`;
    const reason = accepted.find(([pattern]) => pattern.test(subject))?.[1];
    if (reason) kept++;
    else unexplained++;
    const values = `ours is ${JSON.stringify(ours)}, and ${source} has ${JSON.stringify(value)}`;
    console.log(reason ? `kept     ${subject}: ${reason}` : `DIFFERS  ${subject}: ${values}`);
  }
  console.log(`\nOnly an official SDK lists these, so they get what their family gets: ${unlisted.join(", ")}\n`);
  console.log(`${claims.length} facts compared: ${unexplained} differ, and ${kept} more differ for a stated reason.`);
  return unexplained;
}
