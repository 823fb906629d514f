import type { Browser } from "playwright-core";
import { findProgram, installLine } from "../../scripts/programs.mjs";

/** The machine's own Chromium, headless, able to reach loopback only. Use it inside `describeWith`. */
export async function launchChromium(): Promise<Browser> {
  const executablePath = findProgram("chromium");
  if (!executablePath) throw new Error(`Chromium is not on PATH. Install it: ${installLine("chromium")}`);
  const { chromium } = await import("playwright-core");
  return chromium.launch({
    executablePath,
    args: [
      "--disable-gpu",
      "--disable-quic",
      "--no-first-run",
      "--disable-background-networking",
      "--disable-component-update",
      "--disable-sync",
      "--no-proxy-server",
      "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1",
    ],
  });
}
