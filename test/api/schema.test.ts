import { buildSchema, findBreakingChanges, findDangerousChanges } from "graphql";
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { CreateEventInputValidator } from "../../schema/generated/validators.js";
import { at, eventInput, op, startApi } from "../support/api.js";
import { outcome } from "../support/http.js";

const api = await startApi();
const user = await api.user();

test("the schema breaks no client of the released one, and keeps its defaults", () => {
  const read = (path: string) => buildSchema(readFileSync(path, "utf8"));
  const schemas = [read("test/fixtures/0.2.0.graphql"), read("schema/schema.graphql")] as const;
  expect(findBreakingChanges(...schemas)).toEqual([]);
  expect(findDangerousChanges(...schemas).filter(({ type }) => !type.startsWith("OPTIONAL_"))).toEqual([]);
});

test("an end before the start is refused in the browser, and comes with the entity's other issues from the server", async () => {
  const { slug } = await user.event();
  const input = eventInput({ slug, startsAt: at(2), endsAt: at(1), venueId: "none" });
  expect(CreateEventInputValidator.validate(input)).toMatchObject({
    issues: [{ path: ["endsAt"], code: "OUT_OF_ORDER" }],
  });
  expect(outcome(await user.send(op.CreateEventDocument, { input }))).toEqual({
    "input.slug": "TAKEN",
    "input.endsAt": "OUT_OF_ORDER after=startsAt",
    "input.venueId": "NOT_FOUND",
  });
});

test("a taken email comes with a short password, but an invite's code is not given away", async () => {
  const signUp = await user.send(op.SignUpDocument, {
    input: { email: user.email, name: "Ada", password: "short" },
  });
  expect(outcome(signUp)).toEqual({ "input.email": "TAKEN", "input.password": "TOO_SHORT min=10" });
  const input = { eventId: (await user.event()).id, code: "SECRET" };
  await user.send(op.CreateInviteDocument, { input });
  const guess = await (await api.user()).send(op.CreateInviteDocument, { input: { ...input, maxUses: 0 } });
  expect(outcome(guess)).toEqual({ "input.maxUses": "TOO_SMALL min=1" });
});
