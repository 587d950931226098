import { expect, test } from "vitest";
import { startApi } from "../support/api.js";
import { openPage } from "./browser.js";

test("/ leads to GraphiQL, whose tabs work in order and whose docs show the rules", async () => {
  const api = await startApi();
  const page = await openPage(new URL("/", api.server.url).href, { width: 1400, height: 860 });
  const run = async (tab: string, expected: string) => {
    await page.getByRole("tab").filter({ hasText: tab }).click();
    await page.locator(".graphiql-query-editor").getByText(tab, { exact: true }).waitFor();
    await page.locator(".graphiql-execute-button").click();
    await page.locator(".result-window").getByText(expected).first().waitFor();
  };

  await run("SignUp", "fcs_");
  expect(await page.getByLabel("Token").inputValue()).toMatch(/^fcs_/);
  await run("CreateEvent", "seatsTaken");
  await run("DryRun", "FULL");
  await run("Register", "input.attendees.1.email");
  expect(await api.sql("select from registration")).toEqual([]);

  await page.getByRole("button", { name: "Show Documentation Explorer" }).click();
  await page.locator(".graphiql-doc-explorer").getByRole("link", { name: "AttendeeInput" }).click();
  await page.getByText("Trimmed, NFC-normalised, not blank, at most 100 characters.").waitFor();
  await page.screenshot({ path: ".screenshots/playground.png" });

  await page.getByLabel("Token").fill("");
  await run("DryRun", "UNAUTHENTICATED");
});
