// Builds an app and runs it in this process, so that signals reach it: app.mjs <folder> [argument...]
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { build, root } from "./workspace.mjs";

const [folder, ...args] = process.argv.slice(2);
if (!folder) throw new Error("Usage: app.mjs <folder> [argument...]");
build(folder);

const main = join(root, folder, "dist", "main.js");
// npm moves to the workspace's root, but paths in the arguments are relative to where the user stood.
if (process.env.INIT_CWD) process.chdir(process.env.INIT_CWD);
process.argv = [process.execPath, main, ...args];
await import(pathToFileURL(main).href);
