// npm run release:version: turns the changesets into versions and changelogs.
import { install, root } from "../scripts/workspace.mjs";
import { applyChangesets } from "./versioning.mjs";

install();
await applyChangesets(root);
