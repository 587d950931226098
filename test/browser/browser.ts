import { execFileSync } from "node:child_process";
import { chromium, type BrowserContext } from "playwright-core";
import { afterAll, afterEach, expect } from "vitest";

const executablePath =
  process.env.CHROMIUM ?? execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim();
const browser = await chromium.launch({ executablePath, args: ["--disable-quic"] });
const faults: string[] = [];

afterAll(() => browser.close());
afterEach(() => {
  expect(faults.splice(0)).toEqual([]);
});

/** A browser of a new visitor's. */
export function newVisitor(viewport: { width: number; height: number }, locale = "en-US") {
  return browser.newContext({ viewport, locale, timezoneId: "Europe/Berlin" });
}

/** A page whose test fails if it throws, breaks its content policy, or asks for anything that is not on this machine. */
export async function openPage(visitor: BrowserContext, url: string) {
  const page = await visitor.newPage();
  page.setDefaultTimeout(15_000);
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => {
    if (message.text().includes("Content Security Policy")) faults.push(message.text());
  });
  // A violation that is caught is still reported, and only to this event.
  await page.exposeFunction("noteViolation", (directive: string) => faults.push(directive));
  await page.addInitScript(
    "addEventListener('securitypolicyviolation', (event) => noteViolation(event.violatedDirective))",
  );
  await page.route(
    ({ hostname }) => hostname !== "127.0.0.1",
    (route) => (faults.push(route.request().url()), route.abort()),
  );
  await page.goto(url);
  return page;
}
