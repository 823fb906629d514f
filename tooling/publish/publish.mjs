// npm run release:publish: publishes each version that the registry lacks, and tags it. The release workflow runs this.
import { build, run } from "../scripts/workspace.mjs";

build();
// Changesets publishes packages side by side, and each one's `prepack` would delete the builds that the others are packing.
const env = { ...process.env, npm_config_ignore_scripts: "true" };
process.exit(run("changeset", ["publish"], { env }).status);
