import type { Page } from "playwright-core";
import { expect, onTestFinished, test } from "vitest";
import { launch } from "../support/server.js";
import { newVisitor, openPage } from "./browser.js";

const PHONE = { width: 375, height: 740 };

async function visit(viewport: typeof PHONE, locale: string) {
  const example = launch([process.execPath, "examples/registration-form/serve.js"], { PORT: "0" });
  onTestFinished(async () => {
    await example.stop();
  });
  const page = await openPage(await newVisitor(viewport, locale), await example.printed(/http:\S+/));
  return {
    page,
    person: (number: number) => page.getByRole("group", { name: `Person ${number}` }),
    press: (name: string) => page.getByRole("button", { name, exact: true }).press("Enter"),
    type: async (...texts: string[]) => {
      for (const text of texts) await page.keyboard.type(text).then(() => page.keyboard.press("Tab"));
    },
    focusComesTo: (selector: string) => page.locator(`${selector}:focus`).waitFor(),
    shoot: async (name: string) => {
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(viewport.width);
      await page.screenshot({ path: `.screenshots/${name}.png`, fullPage: true });
    },
  };
}

/** A proxy that has lost its server. */
const failWith502 = (page: Page) =>
  page.route("**/graphql", (route) =>
    route.fulfill({
      status: 502,
      json: { message: "Bad gateway" },
      headers: { "access-control-allow-origin": "*" },
    }),
  );

/** Holds back the replies to dry runs, and gives the function that lets them go. */
async function slowDryRuns(page: Page) {
  let release = (): void => undefined;
  const held = new Promise<void>((resolve) => (release = resolve));
  const delivered: Promise<unknown>[] = [];
  await page.route("**/graphql", (route) => {
    if (!route.request().postData()?.includes('"dryRun":true')) return route.fallback();
    delivered.push(
      route
        .fetch()
        .then((response) => held.then(() => route.fulfill({ response })))
        .catch(() => undefined),
    );
  });
  return async () => {
    release();
    await Promise.all(delivered);
    await page.evaluate(() => new Promise((resolve) => setTimeout(resolve, 300)));
    return delivered.length;
  };
}

test("the forms run under a policy that forbids eval", async () => {
  const { page, press, person } = await visit(PHONE, "en");
  const policy = (await page.reload())?.headers()["content-security-policy"];
  expect(policy).toMatch(/^default-src 'self';/);
  expect(policy).not.toMatch(/unsafe|script-src/);
  await press("Register");
  await person(1).getByText("This field cannot be blank.").waitFor();
});

test("a slow dry run does not land on a value that has been retyped", async () => {
  const { page, person, type } = await visit(PHONE, "de-DE");
  const release = await slowDryRuns(page);
  await person(1).getByLabel("Name").focus();
  await type("Ada", "taken@example.org");
  await page.keyboard.press("Shift+Tab");
  await page.keyboard.type("ada@example.org");
  expect([await release(), await page.locator("[aria-invalid=true]").count()]).toEqual([1, 0]);
});

test("the group form shows the validator's errors at once and the server's under their rows, all by keyboard", async () => {
  const { page, person, press, type } = await visit({ width: 820, height: 900 }, "en-GB");
  const mutations: unknown[] = [];
  page.on(
    "request",
    (request) => request.postData()?.includes("mutation") && mutations.push(request.postDataJSON()),
  );

  await person(1).getByLabel("Name").focus();
  await type("  ", "nope");
  await person(1).getByText("This field cannot be blank.").waitFor();
  await person(1).getByText("Enter a valid email address.").waitFor();
  expect(mutations).toEqual([]);

  await person(1).getByLabel("Name").fill("Ada");
  await person(1).getByLabel("Email").fill("ada@example.org");
  await person(1).getByLabel("Vegan").press("Space");
  await press("Add a person");
  await type("Grace", "Taken@example.org");
  await person(2).getByText("This person is already registered.").waitFor();
  expect(mutations.at(-1)).toMatchObject({ variables: { dryRun: true } });

  await person(2).getByLabel("Other", { exact: true }).press("Space");
  await person(2).getByLabel("Which other diet?").press("Tab");
  await person(2).getByText("This field is required.").waitFor();
  await page.screenshot({ path: ".screenshots/form.png", clip: { x: 0, y: 0, width: 820, height: 880 } });

  await person(2).getByLabel("Which other diet?").fill("No nuts");
  await person(2).getByLabel("Email").fill("grace@example.org");
  for (const name of ["Edsger", "Barbara"])
    await press("Add a person").then(() => type(name, `${name}@example.org`));
  await page
    .getByRole("alert")
    .getByText("There are not enough seats for everybody. Seats left: 3.")
    .waitFor();

  await press("Remove: Person 4");
  await press("Register");
  await page.getByRole("status").getByText("Registered: Ada, Grace, Edsger.").waitFor();
  await page.getByText("The event is full. People waiting: 0").waitFor();
});

test("on a phone in German, the group form says that the event is full or the server down, and lets one wait", async () => {
  const { page, press, type, focusComesTo, shoot } = await visit(PHONE, "de-AT");
  await press("Veranstaltung bearbeiten");
  await page.getByLabel("Plätze").fill("1");
  await press("Speichern");
  await page.getByText("Die Veranstaltung ist ausgebucht.").waitFor();
  await press("Anmeldung");
  await press("Anmelden");
  await focusComesTo('[name="attendees.0.name"]');
  await type("Jörg", "jörg@example.org");
  await press("Anmelden");
  await focusComesTo("[role=alert]");
  expect(await page.getByRole("alert").textContent()).toBe("Die Veranstaltung ist ausgebucht.");
  await shoot("group-full");

  await page.getByLabel("Auf die Warteliste").press("Space");
  await failWith502(page);
  await press("Anmelden");
  await page.getByRole("alert").getByText("Der Server ist nicht erreichbar.").waitFor();
  expect([await page.getByRole("status").textContent(), await page.getByLabel("Name").inputValue()]).toEqual([
    "",
    "Jörg",
  ]);
  await page.unroute("**/graphql");
  await press("Anmelden");
  await page.getByRole("status").getByText("Auf der Warteliste, Platz 1: Jörg.").waitFor();

  await press("Veranstaltung bearbeiten");
  await page.getByRole("listitem").getByText("Jörg").waitFor();
  await shoot("waiting-list");
  await page.getByLabel("Plätze").fill("2");
  await press("Speichern");
  await page.getByText("Auf der Warteliste: 0").waitFor();
});

test("on a phone in German, an organizer creates and edits an event by keyboard", async () => {
  const { page, press, type, focusComesTo, shoot } = await visit(PHONE, "de-DE");
  const says = (name: string, text: string) => page.locator(`[id="${name}.error"]`).getByText(text).waitFor();
  await press("Neue Veranstaltung");
  await press("Speichern");
  await focusComesTo("[name=title]");
  await type("Töpfern", "Töpfern für alle");
  // How a date is typed depends on the system's locale, not on the page's.
  await page.getByLabel("Beginn").fill("2041-03-31T02:30");
  await page.getByLabel("Ende").fill("2041-03-30T20:00");
  await page.getByLabel("Plätze").focus();
  await type("2.5");
  await says("slug", "Verwenden Sie Kleinbuchstaben");
  await says("startsAt", "Diese Uhrzeit entfällt wegen der Zeitumstellung.");
  await says("capacity", "Geben Sie eine ganze Zahl ein.");
  await shoot("event-errors");

  await page.getByLabel("Beginn").fill("2041-07-01T18:00");
  await page.getByLabel("Kurzname").fill("supper-club");
  await page.getByLabel("Plätze").fill("20");
  await press("Speichern");
  await says("endsAt", "Dies muss nach „Beginn“ liegen.");
  await page.getByLabel("Ende").fill("2041-07-01T21:00");
  await page.getByLabel("Status").press("ArrowDown");
  await page.getByLabel("Nur mit Einladung").press("Space");
  await press("Speichern");
  await says("slug", "Dies ist bereits vergeben.");
  await focusComesTo("[name=slug]");

  await page.keyboard.press("Control+a");
  await page.keyboard.type("toepfern");
  const created = page.waitForRequest((request) => request.postData()?.includes('"dryRun":false') === true);
  await page.keyboard.press("Enter");
  expect((await created).postDataJSON()).toMatchObject({
    variables: {
      input: {
        startsAt: "2041-07-01T16:00:00.000Z",
        capacity: 20,
        inviteOnly: true,
        description: null,
        status: "PUBLISHED",
      },
    },
  });
  await page.getByText("Montag, 1. Juli 2041 um 18:00").waitFor();
  expect(await page.getByLabel("Ende").inputValue()).toBe("2041-07-01T21:00");

  const release = await slowDryRuns(page);
  await page.getByLabel("Status").press("ArrowUp");
  await page.keyboard.press("Tab");
  await page.getByLabel("Nur mit Einladung").press("Space");
  expect([await release(), await page.locator("[aria-invalid=true]").count()]).toEqual([1, 0]);
  await press("Speichern");
  await says("status", "Ein Wechsel von „Veröffentlicht“ zu „Entwurf“ ist nicht möglich.");
  await page.keyboard.press("ArrowDown");
  await failWith502(page);
  await press("Speichern");
  await page.getByRole("alert").getByText("Der Server ist nicht erreichbar.").waitFor();
  await shoot("event-down");
  await page.unroute("**/graphql");
  const saved = page.waitForResponse(
    (response) => response.request().postData()?.includes('"dryRun":false') === true,
  );
  await press("Speichern");
  expect(await (await saved).json()).toMatchObject({
    data: { updateEvent: { inviteOnly: false, capacity: 20 } },
  });
  await page.getByRole("status").getByText("Gespeichert.").waitFor();
});
