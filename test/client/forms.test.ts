import { FieldApi, FormApi } from "@tanstack/react-form";
import { createValidator, latestOnly, readErrors, toTanStackIssues, type PlainSpec } from "fullclean/client";
import { describe, expect, expectTypeOf, test } from "vitest";
import * as v from "../../schema/generated/validators.js";
import { op, startApi } from "../support/api.js";
import { unique } from "../support/database.js";
import { typeErrors } from "../support/typescript.js";

const api = await startApi();
const user = await api.user();

function formData(query: string) {
  const data = new FormData();
  for (const [name, value] of new URLSearchParams(query)) data.append(name, value);
  return data;
}

type Result = ReturnType<typeof v.EventFilterValidator.validate> | { value: unknown; issues?: undefined };
const outcomeOf = (result: Result) =>
  result.issues
    ? result.issues.map(({ path, code, message }) => `${path.join(".")} ${code}: ${message}`)
    : result.value;

describe("forForm", () => {
  const berlin = v.CreateEventInputValidator.forForm({ timeZone: "Europe/Berlin" });
  const event = (more = "") =>
    `slug=${unique()}&title=T&startsAt=2041-01-01T18:00&endsAt=2041-07-01T18:00:30&capacity=20&${more}`;

  test("gives a value that the server takes as it is, from FormData or from an object", async () => {
    const data = formData(
      event(
        "inviteOnly=on&tags=a&tags=&tags=B&description=&venueId=&status=&registrationOpensAt=&__typename=Event",
      ),
    );
    const input = outcomeOf(berlin.validate(data));
    expect(await user.get(op.CreateEventDocument, { input })).toMatchObject({
      startsAt: "2041-01-01T17:00:00.000Z",
      endsAt: "2041-07-01T16:00:30.000Z",
      capacity: 20,
      inviteOnly: true,
      tags: ["a", "b"],
      description: null,
      status: "DRAFT",
    });
    expect(outcomeOf(berlin.validate({ ...Object.fromEntries(data), tags: data.getAll("tags") }))).toEqual(
      input,
    );
  });

  test.each([
    ["startsAt=2041-03-31T02:30", "startsAt INVALID_FORMAT: The clocks skip this time. Choose another."],
    ["startsAt=2041-02-30T10:00", "startsAt INVALID_FORMAT: Enter a date and a time."],
    ["startsAt=", "startsAt REQUIRED: This field is required."],
    ["endsAt=2040-01-01T10:00", 'endsAt OUT_OF_ORDER: This must come after "Start".'],
    ["capacity=2.5", "capacity INVALID_TYPE: Enter a whole number."],
    ["capacity=0x10", "capacity INVALID_TYPE: Enter a whole number."],
    ["capacity=9999999999", "capacity INVALID_TYPE: This number has too many digits."],
    ["capacity=+", "capacity REQUIRED: This field is required."],
    ["titel=T", "titel UNKNOWN_FIELD: There is no such field."],
    ["__proto__.x=1", "__proto__ UNKNOWN_FIELD: There is no such field."],
    ["tags.99999999=+", "tags.99999999 BLANK: This field cannot be blank."],
  ])("with %s", (change, issue) => {
    const data = formData(event());
    for (const [name, value] of formData(change)) data.set(name, value);
    expect(outcomeOf(berlin.validate(data))).toEqual([issue]);
  });

  test.each([
    ["Europe/Berlin", "2041-10-27T02:30", "2041-10-27T00:30:00.000Z"],
    ["America/St_Johns", "2041-01-01T00:00", "2041-01-01T03:30:00.000Z"],
    ["Australia/Lord_Howe", "2041-01-01T00:00", "2040-12-31T13:00:00.000Z"],
    ["UTC", "2041-01-01T00:00:00.250", "2041-01-01T00:00:00.250Z"],
  ])("in %s, %s is %s, and back", (timeZone, from, instant) => {
    const validator = v.EventFilterValidator.forForm({ timeZone });
    expect([
      outcomeOf(validator.validate({ from })),
      validator.controlValues({ from: instant, id: 1 }),
    ]).toEqual([{ from: instant }, { from }]);
  });

  test("reads rows and groups by their names, and drops an optional group that is empty", () => {
    const rows =
      "eventId=1&attendees.0.name=A&attendees.0.email=a@b.org&attendees[1].name=B&attendees[1].email=b@b.org&attendees[1].diet[]=VEGAN";
    expect(outcomeOf(v.RegisterInputValidator.forForm().validate(formData(rows)))).toEqual({
      eventId: "1",
      waitIfFull: false,
      attendees: [
        { name: "A", email: "a@b.org", diet: [] },
        { name: "B", email: "b@b.org", diet: ["VEGAN"] },
      ],
    });
    expect(
      outcomeOf(
        v.CreateVenueInputValidator.forForm().validate({
          name: "N",
          capacity: 1,
          latitude: NaN,
          "address.city": "C",
        }),
      ),
    ).toEqual([
      "address.street REQUIRED: This field is required.",
      "address.country REQUIRED: This field is required.",
    ]);
    expect(
      outcomeOf(v.QueryEventsArgsValidator.forForm().validate(formData("filter.text=&filter.from=&first="))),
    ).toEqual({ first: 20, filter: null });
  });

  test("in a patch, an emptied control clears or is refused, and only a shown checkbox can be unchecked", () => {
    const patch = (values: unknown, fields?: string[]) =>
      outcomeOf(v.UpdateEventInputValidator.forForm({ fields }).validate(values));
    expect([
      patch(formData("description=")),
      patch(formData("description="), ["description"]),
      patch({ description: "" }),
    ]).toEqual([{ description: null, inviteOnly: false }, { description: null }, { description: null }]);
    expect(patch({ title: "", capacity: "" })).toEqual([
      "title BLANK: This field cannot be blank.",
      "capacity REQUIRED: This field is required.",
    ]);
    expect(patch(formData("inviteOnly=false&inviteOnly=on"))).toEqual({ inviteOnly: true });
  });

  test("an item's issue can be its list's", () => {
    const validator = v.CreateEventInputValidator.forForm({ foldItems: true });
    expect(outcomeOf(validator.validate(formData(event("tags=a&tags=A"))))).toEqual([
      "tags DUPLICATE: This repeats an earlier entry.",
    ]);
  });
});

test("attributes are never stricter than the rules", () => {
  const spec: PlainSpec = {
    fields: {
      pin: {
        type: { kind: "String", nonNull: true },
        rules: [
          { name: "minLength", value: 2 },
          { name: "maxLength", value: 4 },
        ],
      },
      note: { type: { kind: "String", nonNull: true } },
      count: {
        type: { kind: "Int" },
        rules: [
          { name: "exclusiveMin", value: 0 },
          { name: "max", value: 9.5 },
        ],
      },
    },
  };
  expect(["pin", "note", "count"].map(createValidator(spec).attributes)).toEqual([
    { type: "text", required: true, minLength: 2, maxLength: 8 },
    { type: "text" },
    { type: "number", step: 1, min: 1, max: 9 },
  ]);
  expect(
    ["title", "capacity", "startsAt", "inviteOnly", "tags.0"].map(v.CreateEventInputValidator.attributes),
  ).toEqual([
    { type: "text", required: true },
    { type: "number", step: 1, min: 1, max: 1_000_000, required: true },
    { type: "datetime-local", step: "any", required: true },
    { type: "checkbox" },
    { type: "text" },
  ]);
  expect([
    v.RegisterInputValidator.attributes("attendees[3].email"),
    v.CreateVenueInputValidator.attributes("latitude"),
  ]).toEqual([
    { type: "text", inputMode: "email", required: true },
    { type: "number", step: "any" },
  ]);
  expect(() => v.RegisterInputValidator.attributes("attendees.0.mail")).toThrow("There is no field");
});

test("plain arguments have a validator, and a form of them reads its errors", async () => {
  const values = { eventId: "1", email: "nope" };
  const { fields } = readErrors(await user.send(op.AddOrganizerDocument, values), { argument: "" });
  expect(v.MutationAddOrganizerArgsValidator.validate(values).issues).toMatchObject([
    { ...fields.email?.[0], path: ["email"] },
  ]);
});

test("in TanStack Form, the validator's errors and the server's have one shape", async () => {
  const { slug } = await user.event();
  const validator = v.CreateEventInputValidator;
  const defaultValues = {
    ...v.CreateEventInputDefaults,
    slug,
    title: "T",
    capacity: "2.5",
    startsAt: "2041-01-01T10:00",
    endsAt: "2041-01-01T11:00",
  };
  const submitted: unknown[] = [];
  const form = new FormApi({
    defaultValues,
    validators: {
      onChange: validator.forForm({ foldItems: true }),
      onSubmitAsync: async ({ value }) => {
        const result = validator.forForm().validate(value);
        return toTanStackIssues(
          readErrors(await user.send(op.CreateEventDocument, { input: result.issues ? null : result.value })),
        );
      },
    },
    onSubmit: ({ value }) => submitted.push(value),
  });
  form.mount();
  const fields = (["slug", "capacity", "tags"] as const).map((name) => new FieldApi({ form, name }));
  for (const field of fields) field.mount();
  const shown = () =>
    fields.map(({ state }) => state.meta.errors.map((error: unknown) => (error as Error).message));

  form.setFieldValue("tags", ["a", "a"]);
  expect(shown()).toEqual([[], ["Enter a whole number."], ["This repeats an earlier entry."]]);
  form.setFieldValue("tags", []);
  form.setFieldValue("capacity", "2");
  await form.handleSubmit();
  expect([shown(), submitted]).toEqual([[["This is already taken."], [], []], []]);
  form.setFieldValue("slug", unique());
  await form.handleSubmit();
  expect(submitted).toHaveLength(1);
});

test.each([
  ["the form", { message: "Bad gateway" }, "NETWORK_ERROR"],
  [
    "a field that is not mounted",
    { errors: [{ extensions: { fields: { "input.tags.1": [{ code: "TAKEN" }] } } }] },
    "TAKEN",
  ],
])("in TanStack Form, an error of %s is shown, and does not block the next try", async (_, failure, code) => {
  const replies = [failure, { data: {} }];
  const form = new FormApi({
    defaultValues: v.CreateApiKeyInputValidator.controlValues({ name: "N" }),
    validators: {
      onChange: v.CreateApiKeyInputValidator.forForm(),
      onSubmitAsync: ({ formApi }) => Promise.resolve(toTanStackIssues(readErrors(replies.shift()), formApi)),
    },
  });
  form.mount();
  const name = new FieldApi({ form, name: "name" });
  name.mount();
  expectTypeOf(name.state.value).toEqualTypeOf<string | undefined>();
  await form.handleSubmit();
  expect(form.state.errorMap.onSubmit).toMatchObject({ "": [{ code }] });
  await form.handleSubmit();
  expect(form.state.isSubmitSuccessful).toBe(true);
});

test("latestOnly drops an answer that another check, a cancel or a change has overtaken", async () => {
  const values = { email: "a" };
  const signals: AbortSignal[] = [];
  const check = latestOnly(
    () => values,
    ({ email }, signal) => (signals.push(signal), Promise.resolve(email)),
  );
  expect(await Promise.all([check(), check()])).toEqual([undefined, "a"]);
  expect(signals.map(({ aborted }) => aborted)).toEqual([true, false]);
  const retyped = check();
  values.email = "b";
  expect(await retyped).toBeUndefined();
  const cancelled = check();
  check.cancel();
  expect(await cancelled).toBeUndefined();

  const rows = [values];
  const removed = latestOnly(
    () => (rows[0] as typeof values).email,
    (email) => Promise.resolve(email),
  )();
  rows.pop();
  expect(await removed).toBeUndefined();
});

test("the types agree with client-preset's both ways, and this file compiles with no cast for TanStack", () => {
  expectTypeOf<v.RegisterInput>().toExtend<op.RegisterInput>();
  expectTypeOf<op.RegisterInput>().toExtend<v.RegisterInput>();
  expectTypeOf<v.UpdateEventInput>().toExtend<op.UpdateEventInput>();
  expectTypeOf<op.UpdateEventInput>().toExtend<v.UpdateEventInput>();
  expectTypeOf(v.RegisterInputValidator.forForm().validate({})).not.toExtend<Promise<unknown>>();
  expect(typeErrors(["test/client/forms.test.ts"])).toEqual([]);
});
