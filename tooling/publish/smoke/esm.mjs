import { readFileSync } from "node:fs";
import { simulator } from "@llayer/testing";
import job from "./job.cjs";

const entries = JSON.parse(readFileSync("entries.json", "utf8"));
const provider = await simulator(job.simulatorOptions);
try {
  console.log(await job.smoke((name) => import(name), entries, provider.baseUrl));
} finally {
  await provider.close();
}
