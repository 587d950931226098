import type { Page } from "playwright-core";
import { expect, test } from "vitest";
import { startApi } from "../support/api.js";
import { newVisitor, openPage } from "./browser.js";

const api = await startApi();
const home = new URL("/", api.server.url).href;
const LAPTOP = { width: 1366, height: 768 };

/** Presses Run, and gives the reply to the tab's own operation. */
async function run(page: Page, operation: string) {
  await page.locator(".graphiql-query-editor").getByText(operation, { exact: true }).waitFor();
  const reply = page.waitForResponse(
    (response) => response.request().postData()?.includes(`mutation ${operation}(`) === true,
  );
  await page.locator(".graphiql-execute-button").click();
  const text = await (await reply).text();
  await page.locator(".result-window").getByText('"data"').waitFor();
  const hidden = await page.locator(".graphiql-query-editor .CodeMirror-scroll").evaluate((pane) => {
    const edge =
      pane.closest(".graphiql-query-editor")?.querySelector(".CodeMirror")?.getBoundingClientRect().right ??
      0;
    return [...pane.querySelectorAll(".cm-comment")].filter(
      (line) => line.getBoundingClientRect().right > edge,
    ).length;
  });
  expect(hidden).toBe(0);
  return text;
}

async function runTab(page: Page, operation: string) {
  await page.getByRole("tab").filter({ hasText: operation }).click();
  return run(page, operation);
}

test("Run works at once for a new visitor, and every tab works again on the next visit", async () => {
  const visitor = await newVisitor(LAPTOP);
  for (let visit = 0; visit < 2; visit++) {
    const page = await openPage(visitor, home);
    for (let again = 0; again < 2; again++)
      expect(await run(page, "SignUp")).toMatch(/^\{"data":\{"signUp":\{"token":"fcs_/);
    expect(await page.getByLabel("Token").inputValue()).toMatch(/^fcs_/);
    await page.screenshot({ path: ".screenshots/playground.png" });
    for (let again = 0; again < 2; again++)
      expect(await runTab(page, "CreateEvent")).toMatch(/^\{"data":\{"createEvent":\{/);
    expect([await runTab(page, "Register"), await run(page, "Register")]).toEqual([
      expect.stringContaining("CONFIRMED"),
      expect.stringContaining("WAITING"),
    ]);
    expect(await runTab(page, "DryRun")).toContain('"code":"FULL"');
    await page.close();
  }
});

test("a later tab needs none before it, and a visitor's own tab is kept", async () => {
  const visitor = await newVisitor(LAPTOP);
  const first = await openPage(visitor, home);
  expect(await runTab(first, "Register")).toContain("CONFIRMED");
  await first.locator(".graphiql-tab-add").click();
  await first.locator(".graphiql-query-editor .CodeMirror").click();
  await first.keyboard.press("Control+a");
  await first.keyboard.insertText("query Mine { me { id } }");
  await first.waitForFunction(() => localStorage.getItem("graphiql:tabState")?.includes("Mine"));

  const next = await openPage(visitor, home);
  await next.getByRole("tab").filter({ hasText: "Mine" }).waitFor();
  expect([await next.getByRole("tab").count(), await runTab(next, "DryRun")]).toEqual([
    5,
    expect.stringContaining('"code":"FULL"'),
  ]);
  await next.getByRole("button", { name: "Show Documentation Explorer" }).click();
  await next.locator(".graphiql-doc-explorer").getByRole("link", { name: "AttendeeInput" }).click();
  await next.getByText("Trimmed, NFC-normalised, not blank, at most 100 characters.").waitFor();
});
