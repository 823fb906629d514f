import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describeWith, launchChromium, scratchFolder } from "@llayer/test-preset";
import { afterAll, beforeAll, expect, it } from "vitest";
import { renderPage } from "../src/report/page.js";
import { cliMain } from "./run-cli.js";

const reply = `</script><script>document.title = "ran"</script><!-- <img src="x.png"> "><a href="/x">link</a> &amp; [a](b)`;
const points = [1, 2, 3].map((x) => ({ x, y: x * x }));
const named = { title: reply, note: reply };
const report = {
  title: reply,
  subtitle: reply,
  sections: [
    { type: "tiles", ...named, tiles: [{ label: reply, value: reply, detail: reply }] },
    { type: "text", ...named, text: reply },
    { type: "table", ...named, columns: [reply, "b"], rows: [[reply, { text: reply, tone: "bad" }]] },
    {
      type: "bar",
      ...named,
      labels: [reply],
      series: [{ name: reply, values: [2], intervals: [{ low: 1, high: 3 }] }],
    },
    { type: "line", xLabel: reply, series: [{ name: reply, points }] },
    { type: "scatter", yLabel: reply, series: [{ name: reply, points }] },
  ],
};

it("says when it cuts a table or a cell short", () => {
  const rows = [["x".repeat(4_010)], ...Array.from({ length: 1_200 }, (_, index) => [index])];
  const page = renderPage({ title: "t", sections: [{ type: "table", columns: ["a"], rows }] }, "");
  expect(page).toContain("The first 1000 of 1201 rows.");
  expect(page).toContain("(10 more characters)");
});

describeWith("chromium", "a report in Chromium", () => {
  const folder = scratchFolder();
  const path = join(folder.path, "report.html");
  let browser: Awaited<ReturnType<typeof launchChromium>>;
  beforeAll(async () => {
    writeFileSync(path, renderPage(report, readFileSync(join(cliMain, "../browser.js"), "utf8")));
    browser = await launchChromium();
  }, 60_000);
  afterAll(async () => {
    await browser?.close();
    folder.remove();
  });

  it("keeps a model's text as text, asks for nothing, and draws its charts in both themes", async () => {
    const page = await browser.newPage();
    const requests = [];
    const problems = [];
    page.on("request", (request) => requests.push(request.url()));
    page.on("console", (message) => message.type() === "error" && problems.push(message.text()));
    page.on("pageerror", (error) => problems.push(error.message));
    await page.goto(pathToFileURL(path).href);

    expect(await page.title()).toBe(reply);
    for (const selector of ["h1", "h2", "dt", "dd", ".prose", "th", "td", "td.bad"]) {
      expect(await page.locator(selector).first().textContent(), selector).toBe(reply);
    }
    expect(await page.locator("a, img, main script").count()).toBe(0);

    const chartsWith = (colour) =>
      page.evaluate(
        ([red, green, blue]) =>
          [...document.querySelectorAll("canvas")].filter((canvas) => {
            const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
            return data.some((value, at) => value === red && data[at + 1] === green && data[at + 2] === blue);
          }).length,
        colour,
      );
    await expect.poll(() => chartsWith([0x43, 0x61, 0xee]), { timeout: 15_000 }).toBe(3);
    await page.emulateMedia({ colorScheme: "dark" });
    await expect.poll(() => chartsWith([0x6f, 0x8b, 0xff]), { timeout: 15_000 }).toBe(3);
    expect(requests).toEqual([pathToFileURL(path).href]);
    expect(problems).toEqual([]);

    await expect(page.addScriptTag({ content: "document.title = 'ran'" })).rejects.toThrow(/Content Security Policy/);
  }, 60_000);
});
