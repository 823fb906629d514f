import { readFile } from "node:fs/promises";
import { fileURLToPath } from "node:url";
import { describeWith, launchChromium } from "@llayer/test-preset";
import type { Browser, Page } from "playwright-core";
import { afterAll, afterEach, beforeAll, beforeEach, expect, it } from "vitest";
import { bundleBrowser } from "../../../../tooling/build/browser.mjs";
import { adminCredential as credential, type Harness, startHarness } from "../../test/harness.js";
import { dashboardApp } from "./index.js";

const markup = (name) => `<img src=x onerror="alert('${name}')"><b>${name}</b>`;

it("serves the page under a policy that allows no inline code and no other host", async () => {
  const response = await dashboardApp().request("/admin");
  const policy = response.headers.get("content-security-policy");
  expect(response.status).toBe(200);
  expect(policy).toContain("default-src 'none'");
  expect(policy).toContain("frame-ancestors 'none'");
  expect(policy).not.toMatch(/unsafe|\*|https?:|data:/);
});

describeWith("chromium", "the dashboard, on a running gateway", () => {
  let browser: Browser;
  let harness: Harness;
  let gateway: Harness["gateway"];
  let page: Page;
  let problems: string[];

  beforeAll(async () => {
    await bundleBrowser(fileURLToPath(new URL("../../", import.meta.url)));
    browser = await launchChromium();
  });
  afterAll(() => browser?.close());

  beforeEach(async () => {
    harness = await startHarness();
    gateway = harness.gateway;
    page = await browser.newPage({ colorScheme: "light" });
    page.setDefaultTimeout(20_000);
    problems = [];
    page.on("console", (message) => message.type() === "error" && problems.push(message.text()));
    page.on("pageerror", (error) => problems.push(error.message));
    page.on("request", (request) => new URL(request.url()).origin !== gateway.url && problems.push(request.url()));
    await page.goto(`${gateway.url}/admin`);
  });

  afterEach(async () => {
    await page.close();
    await harness.close();
    expect(problems).toEqual([]);
  });

  const press = (name) => page.getByRole("button", { name, exact: true }).click();
  const open = (name) => page.getByRole("link", { name, exact: true }).click();
  const type = (label, text) => page.getByLabel(label, { exact: true }).fill(text);
  const see = (text, within = page) => within.getByText(text).first().waitFor();
  const region = (name) => page.getByRole("region", { name });
  const dialogsClosed = () => page.locator("dialog").waitFor({ state: "detached" });

  async function signIn() {
    await type("Admin credential", credential);
    await page.keyboard.press("Enter");
    await page.getByRole("navigation").waitFor();
  }

  async function call(secret, headers = {}) {
    const response = await harness.chat(secret, {}, { headers });
    await response.text();
    await gateway.database.ledger.flush();
    return response.status;
  }

  async function downloaded(label) {
    const [download] = await Promise.all([page.waitForEvent("download"), press(label)]);
    return readFile(await download.path(), "utf8");
  }

  async function takeSecret() {
    const secret = await page.getByRole("status", { name: "Secret" }).textContent();
    await press("Close");
    await dialogsClosed();
    expect(await page.content()).not.toContain(secret);
    return secret;
  }

  it("lets only the admin in, says how to make a first call, and forgets the credential at sign-out", async () => {
    await type("Admin credential", harness.key);
    await press("Sign in");
    await see("not the admin credential");
    expect(problems.splice(0)).toEqual([expect.stringContaining("401")]);
    await signIn();
    await page.reload();
    await see(`curl ${gateway.url}/v1/chat/completions`);
    await press("Sign out");
    expect(await page.evaluate(() => JSON.stringify([sessionStorage, localStorage]))).not.toContain(credential);
  });

  it("keeps markup in a feature, user or key name as text, and fits a phone", async () => {
    const { secret } = await gateway.database.keys.create({ name: markup("key"), tenant: "shop" });
    expect(await call(secret, { "x-llayer-feature": markup("feature"), "x-llayer-user": markup("user") })).toBe(200);
    await page.setViewportSize({ width: 360, height: 740 });
    async function expectText(names, within = page) {
      for (const name of names) await see(markup(name), within);
      expect(await page.locator("b, img[onerror]").count()).toBe(0);
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(360);
    }
    await signIn();
    await expectText(["feature", "key"]);
    await open("Keys");
    await expectText(["key"], region("API keys"));
    await open("Calls");
    await expectText(["feature", "key", "user"], region("Recent calls"));
    expect(await downloaded("Download CSV")).toContain("<b>feature</b>");
    await page.locator("tbody button").press("Enter");
    await expectText(["feature", "key", "user"], page.getByRole("dialog"));
    await see("cost", page.locator(".timeline"));
  });

  it("creates a key with its settings, rotates it and revokes it", async () => {
    await signIn();
    await open("Keys");
    await press("Create key");
    await type("Name", "Checkout");
    await type("Tenant", "shop");
    await type("Models", gateway.models[0]);
    await type("Call limit", "60");
    await type("Budget in dollars", "2.5");
    await type("Allowed addresses", "nowhere");
    await press("Create");
    await see("must be an address or a range");
    expect(problems.splice(0)).toEqual([expect.stringContaining("400")]);
    await type("Allowed addresses", "127.0.0.1, ::1");
    await press("Create");
    const first = await takeSecret();
    expect((await gateway.database.keys.list()).find(({ name }) => name === "Checkout")).toMatchObject({
      tenant: "shop",
      models: [gateway.models[0]],
      limits: [{ requests: 60, per: "minute" }],
      budget: { usd: 2.5, per: "month" },
      addresses: ["127.0.0.1", "::1"],
    });
    expect(await call(first)).toBe(200);

    const row = page.getByRole("row", { name: "Checkout" });
    await row.getByText("Rotate").click();
    await press("Rotate key");
    const second = await takeSecret();
    expect([await call(first), await call(second)]).toEqual([401, 200]);

    await row.getByText("Revoke").click();
    await press("Cancel");
    expect(await call(second)).toBe(200);
    await row.getByText("Revoke").click();
    await press("Revoke key");
    await see("Revoked", row);
    expect(await call(second)).toBe(401);
  });

  it("stops and resumes all calls, and one feature's", async () => {
    const statuses = async () => [await call(harness.key), await call(harness.key, { "x-llayer-feature": "search" })];
    await signIn();
    await open("Kill switch");
    await press("Stop all calls");
    await press("Stop calls");
    await see("refusing all calls");
    expect(await statuses()).toEqual([503, 503]);
    await press("Resume all calls");
    await see("Running");
    await type("Feature", "search");
    await press("Stop feature");
    await press("Stop calls");
    await see("refusing calls for search");
    expect(await statuses()).toEqual([200, 503]);
  });

  it("records a user's consent, exports their calls and erases them", async () => {
    await call(harness.key, { "x-llayer-user": "user-1" });
    await signIn();
    await open("Users");
    await type("Tenant", "acme");
    await type("User", "user-1");
    await press("Look up");
    await press("Record consent");
    await see("Given on");
    const exported = JSON.parse(await downloaded("Download JSON"));
    expect(exported).toMatchObject({ consent: { granted: true }, calls: [{ user: "user-1" }] });
    await press("Erase");
    await press("Erase user");
    await see("Erased user-1");
    expect((await gateway.database.reports.calls()).calls).toEqual([]);
  });

  it("redraws its charts for the theme, and recovers when the gateway did not answer", async () => {
    await call(harness.key);
    await signIn();
    const picture = () =>
      page
        .locator("canvas")
        .first()
        .evaluate((canvas) => canvas.toDataURL());
    const light = await picture();
    await page.emulateMedia({ colorScheme: "dark" });
    await see("Light theme");
    expect(await picture()).not.toBe(light);
    await press("Light theme");
    expect(await picture()).toBe(light);

    await page.route("**/overview?*", (route) => route.abort(), { times: 1 });
    await press("7d");
    await see("The gateway did not answer");
    expect(problems.splice(0)).toEqual([expect.stringContaining("ERR_FAILED")]);
    await press("Try again");
    await see("Spend over time");
  });
});
