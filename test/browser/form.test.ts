import { expect, test } from "vitest";
import { launch } from "../support/server.js";
import { openPage } from "./browser.js";

test("the form shows the validator's errors at once and the server's under their rows, all by keyboard", async () => {
  const example = launch([process.execPath, "examples/registration-form/serve.js"], { PORT: "0" });
  const page = await openPage(await example.printed(/http:\S+/), { width: 820, height: 900 });
  const person = (number: number) => page.getByRole("group", { name: `Person ${number}` });
  const press = (name: string) => page.getByRole("button", { name, exact: true }).press("Enter");
  const type = async (...texts: string[]) => {
    for (const text of texts) await page.keyboard.type(text).then(() => page.keyboard.press("Tab"));
  };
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
  await person(2).getByText("This is already taken.").waitFor();
  expect(await person(2).getByLabel("Email").getAttribute("aria-invalid")).toBe("true");
  expect(mutations.at(-1)).toMatchObject({ variables: { dryRun: true } });

  await person(2).getByLabel("Other", { exact: true }).press("Space");
  await person(2).getByLabel("Which other diet?").press("Tab");
  await person(2).getByText("This field is required.").waitFor();
  await page.screenshot({ path: ".screenshots/form.png", clip: { x: 0, y: 0, width: 820, height: 830 } });

  await person(2).getByLabel("Which other diet?").fill("No nuts");
  await person(2).getByLabel("Email").fill("grace@example.org");
  for (const name of ["Edsger", "Barbara"])
    await press("Add a person").then(() => type(name, `${name}@example.org`));
  await page.getByRole("alert").getByText("There is not enough room: 3 of 4 left.").waitFor();

  await press("Remove person 4");
  await press("Register");
  await page.getByRole("status").getByText("Registered: Ada, Grace, Edsger.").waitFor();
  await page.getByText("0 of 4 seats left").waitFor();
});
