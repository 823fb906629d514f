import { mkdir, readFile, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { renderPage } from "./page.js";
import { isChart, type Report } from "./sections.js";

/** Writes one HTML file that needs nothing else, and makes its folder if need be. */
export async function writeReport(path: string, report: Report): Promise<void> {
  // The build leaves the charts' script beside the command's own files.
  const script = report.sections.some(isChart) ? await readFile(new URL("./browser.js", import.meta.url), "utf8") : "";
  const page = renderPage(report, script);
  try {
    await mkdir(dirname(path), { recursive: true });
    await writeFile(path, page);
  } catch (cause) {
    throw new Error(`Cannot write the report ${path}: ${cause instanceof Error ? cause.message : cause}`, { cause });
  }
}
