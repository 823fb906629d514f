// npm run install:llama: puts llama.cpp's server, from conda-forge, where the tests look for it.
import { spawnSync } from "node:child_process";
import { rmSync } from "node:fs";
import { findProgram, llamaFolder } from "./programs.mjs";

// The tests assert on this build's wordings and habits.
const build = "llama.cpp=9222=cpu*";

if (!findProgram("llama")) {
  console.log(`Installing ${build} into ${llamaFolder}. The download is about 200 MB.`);
  rmSync(llamaFolder, { recursive: true, force: true });
  const args = [
    "create",
    "--yes",
    "--quiet",
    "--prefix",
    llamaFolder,
    "--override-channels",
    "-c",
    "conda-forge",
    build,
  ];
  const { error, status } = spawnSync("micromamba", args, { stdio: ["ignore", "ignore", "inherit"] });
  if (error) console.error("micromamba is not on PATH. Install it, or put a llama-server of your own on PATH.");
  process.exitCode = status ?? 1;
}
