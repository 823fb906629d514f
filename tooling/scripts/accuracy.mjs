// npm run accuracy: prints the accuracy tables of PII detection, injection() and token estimates.
import { install, run } from "./workspace.mjs";

install();
const { status } = run("vitest", ["run", "--maxWorkers=1", "accuracy.test"], {
  env: { ...process.env, PRINT_TABLE: "1" },
});
process.exit(status);
