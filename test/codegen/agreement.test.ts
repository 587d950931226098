import { enforceConstraints, type FieldErrors, type Validator } from "fullclean";
import { buildSchema, isInputObjectType, type GraphQLInputType } from "graphql";
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import * as generated from "../../schema/generated/validators.js";
import { PAST, startApi } from "../support/api.js";
import { samples, sentValue } from "../support/arbitrary.js";
import { serve } from "../support/layer.js";

const api = await startApi();
const user = await api.user();
const [event, venue] = [await user.event({ startsAt: PAST.startsAt }), await user.venue()];
const [seat] = await user.join(event.id);

const sdl = await (await fetch(new URL("/schema.graphql", api.server.url))).text();
const schema = buildSchema(sdl);
const rebuilt = await serve(enforceConstraints(schema));

/** A dry run that takes each input type that is an argument. The others are parts of these. */
const CALLS = {
  SignUpInput: "mutation ($v: SignUpInput!) { signUp(input: $v) @dryRun { token } }",
  SignInInput: "mutation ($v: SignInInput!) { signIn(input: $v) @dryRun { token } }",
  UpdateProfileInput: "mutation ($v: UpdateProfileInput!) { updateProfile(input: $v) @dryRun { id } }",
  CreateApiKeyInput: "mutation ($v: CreateApiKeyInput!) { createApiKey(input: $v) @dryRun { secret } }",
  CreateVenueInput: "mutation ($v: CreateVenueInput!) { createVenue(input: $v) @dryRun { id } }",
  UpdateVenueInput: `mutation ($v: UpdateVenueInput!) { updateVenue(id: "${venue.id}", input: $v) @dryRun { id } }`,
  CreateEventInput: "mutation ($v: CreateEventInput!) { createEvent(input: $v) @dryRun { id } }",
  UpdateEventInput: `mutation ($v: UpdateEventInput!) { updateEvent(id: "${event.id}", input: $v) @dryRun { id } }`,
  CreateInviteInput: "mutation ($v: CreateInviteInput!) { createInvite(input: $v) @dryRun { id } }",
  RegisterInput: "mutation ($v: RegisterInput!) { register(input: $v) @dryRun { id } }",
  UpdateRegistrationInput: `mutation ($v: UpdateRegistrationInput!) { updateRegistration(id: "${seat?.id ?? ""}", input: $v) @dryRun { id } }`,
  ChangePasswordInput: "mutation ($v: ChangePasswordInput!) { changePassword(input: $v) @dryRun }",
  CreateReviewInput: "mutation ($v: CreateReviewInput!) { createReview(input: $v) @dryRun { id } }",
  EventFilter: "query ($v: EventFilter!) { events(filter: $v) { nodes { id } } }",
};

const flatten = (fields: FieldErrors = {}) =>
  Object.entries(fields).flatMap(([key, errors]) =>
    errors.map((error) => ({ path: key.split(".").slice(1).join("."), ...error })),
  );

test("the served SDL is the committed one, and every input type is tried", () => {
  expect(sdl).toBe(readFileSync("schema/schema.graphql", "utf8"));
  const inputs = Object.values(schema.getTypeMap()).filter(isInputObjectType).map(String);
  expect(inputs.sort()).toEqual([...Object.keys(CALLS), "AddressInput", "AttendeeInput"].sort());
});

test.each(Object.entries(CALLS))(
  "%s: the decorators, the printed SDL and the generated validator agree",
  async (name, call) => {
    const validator = Reflect.get(generated, `${name}Validator`) as Validator;
    const serverOnly = Reflect.get(generated, `${name}ServerOnly`) as Record<string, string[] | undefined>;
    // A rule across fields is listed on its object by name, and may report on any field of it.
    const isServers = ({ path, code }: { path: string; code: string }) =>
      serverOnly[path.replace(/\d+/g, "*")]?.includes(code) ??
      (path === "address.postalCode" && serverOnly.address !== undefined);
    const verdicts = new Set<boolean>();

    const values = samples(
      sentValue(schema.getType(name) as GraphQLInputType, "", [event.id, venue.id]),
      name === "SignUpInput" ? 40 : 100,
    );
    for (const v of values.filter((value) => value !== null)) {
      const [server, sdlServer] = await Promise.all([
        user.send(call, { v }),
        rebuilt(call.replace("@dryRun", ""), { v }),
      ]);
      const { issues = [] } = await validator.validate(v);
      const client = issues.map(({ path, ...issue }) => ({ ...issue, path: path.join(".") }));
      const fromServer = flatten(server.errors?.[0]?.extensions.fields);
      const isShared = (issue: (typeof fromServer)[number]) =>
        client.some(({ path, code }) => path === issue.path && code === issue.code);

      expect({ v, issues: flatten(sdlServer.errors?.[0]?.extensions.fields) }).toEqual({ v, issues: client });
      expect({ v, issues: fromServer.filter((issue) => isShared(issue) || !isServers(issue)) }).toEqual({
        v,
        issues: client,
      });
      verdicts.add(client.length === 0);
    }
    expect(verdicts.size).toBe(2);
  },
);
