import { mkdir, readFile } from "node:fs/promises";
import { dirname } from "node:path";
import { unwritable, writeOutput } from "../outputs.js";
import { renderPage } from "./page.js";
import { isChart, type Report } from "./sections.js";

/** Writes one HTML file that needs nothing else, and makes its folder if need be. */
export async function writeReport(path: string, report: Report): Promise<void> {
  // The build leaves the charts' script beside the command's own files.
  const script = report.sections.some(isChart) ? await readFile(new URL("./browser.js", import.meta.url), "utf8") : "";
  const page = renderPage(report, script);
  await mkdir(dirname(path), { recursive: true }).catch((cause: unknown) => {
    throw unwritable(path, cause);
  });
  await writeOutput(path, page);
}
