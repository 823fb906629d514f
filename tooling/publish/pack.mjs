// npm run pack: builds, and writes a tarball of each package to .cache/tarballs/.
import { rmSync } from "node:fs";
import { join } from "node:path";
import { build, cacheFolder, root } from "../scripts/workspace.mjs";
import { packAll } from "./tarballs.mjs";

const destination = join(cacheFolder, "tarballs");
build();
rmSync(destination, { recursive: true, force: true });
console.log(Object.values(await packAll(root, destination)).join("\n"));
