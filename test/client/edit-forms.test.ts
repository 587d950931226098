import { createValidator as onServer } from "fullclean";
import { createValidator, type FormOptions, type PlainSpec } from "fullclean/client";
import { expect, test } from "vitest";

const text = { type: { kind: "String", nonNull: true }, rules: [{ name: "notBlank", value: true }] } as const;
const box = { type: { kind: "Boolean" } } as const;
const group = (spec: PlainSpec, nonNull = false) => ({ kind: "Object", spec: () => spec, nonNull }) as const;
const rows = { type: { kind: "List", of: group({ fields: { name: text } }, true) } } as const;

function read(spec: PlainSpec, sent: string | object, options?: FormOptions) {
  const result = createValidator(spec)
    .forForm(options)
    .validate(typeof sent === "string" ? new URLSearchParams(sent) : sent);
  return result.issues
    ? result.issues.map(({ path, message }) => `${path.join(".")}: ${message}`)
    : result.value;
}

test("an edit form that is saved untouched changes nothing", () => {
  const spec: PlainSpec = { fields: { at: { type: { kind: "DateTime" } }, smoker: box, drivers: rows } };
  // Berlin's clocks show 02:30 for the second time.
  const stored = { at: "2039-10-30T01:30:00.000Z", smoker: null, drivers: null };
  const options = { timeZone: "Europe/Berlin", stored };
  const shown = createValidator(spec).forForm(options).controlValues();
  expect([shown, read(spec, shown, options)]).toEqual([
    { at: "2039-10-30T02:30", smoker: false, drivers: [] },
    stored,
  ]);
  expect(read(spec, "at=2039-10-30T02:31&smoker=on", options)).toEqual({
    at: "2039-10-30T00:31:00.000Z",
    smoker: true,
  });
});

test("fields says what the form has, at any depth", () => {
  const patch: PlainSpec = { fields: { notes: { type: { kind: "String" } }, smoker: box, drivers: rows } };
  const args: PlainSpec = { fields: { input: { type: group(patch, true) } } };
  expect([
    read(patch, "", { fields: ["drivers"] }),
    read(patch, "", { fields: ["drivers[0].name"] }),
    read(patch, "", { fields: ["drivers.*.name"] }),
    read(args, "input.notes=x", { fields: ["input.notes"] }),
    read(args, "input.notes=x", { fields: ["input"] }),
  ]).toEqual([
    { drivers: [] },
    { drivers: [] },
    { drivers: [] },
    { input: { notes: "x" } },
    { input: { notes: "x", smoker: false, drivers: [] } },
  ]);
  expect(() => read(patch, "", { fields: ["smokre"] })).toThrow('There is no field at "smokre".');
});

test("rows and repeated controls may have gaps, and an issue goes to its own control", () => {
  const ages = { type: { kind: "List", of: { kind: "Int" } } } as const;
  const spec: PlainSpec = { fields: { drivers: rows, ages } };
  expect(read(spec, "drivers.10.name=B&drivers.2.name=A")).toEqual({
    drivers: [{ name: "A" }, { name: "B" }],
  });
  expect(read(spec, "drivers.0.name=A&drivers.2.name=&ages=1&ages=&ages=x")).toEqual([
    "drivers.2.name: This field cannot be blank.",
    "ages.2: Enter a whole number.",
  ]);
  expect(read(spec, { drivers: Object.assign([], { 1: { name: "A" }, 3: { name: "" } }) })).toEqual([
    "drivers.3.name: This field cannot be blank.",
  ]);
});

test("an unchecked box is no choice of a @oneOf input", () => {
  const spec: PlainSpec = { fields: { card: { type: { kind: "String" } }, cash: box }, oneOf: true };
  expect(
    ["card=1", { card: "1", cash: false }, "card=&cash=on", "card="].map((sent) => read(spec, sent)),
  ).toEqual([{ card: "1" }, { card: "1" }, { cash: true }, [": Fill in exactly one of: card, cash."]]);
});

test("an optional group that shows only its defaults is null", () => {
  const billing = { type: group({ fields: { street: text, country: { ...text, defaultValue: "DE" } } }) };
  expect(
    ["DE", "FR"].map((country) =>
      read({ fields: { billing } }, `billing.street=&billing.country=${country}`),
    ),
  ).toEqual([{ billing: null }, ["billing.street: This field cannot be blank."]]);
});

test("a box that must be checked, a bound on a time and an unknown zone are said in the form's terms", () => {
  const spec: PlainSpec = {
    fields: {
      terms: { type: { kind: "Boolean", nonNull: true }, rules: [{ name: "choices", value: [true] }] },
      at: { type: { kind: "DateTime" }, rules: [{ name: "min", value: "2030-01-01T00:00:00Z" }] },
    },
  };
  expect(read(spec, "at=2029-01-01T00:00", { timeZone: "Asia/Tokyo" })).toEqual([
    "terms: Tick this box to go on.",
    "at: Enter 2030-01-01 09:00 or later.",
  ]);
  expect(createValidator(spec).attributes("terms")).toEqual({ type: "checkbox", required: true });
  expect(read(spec, "terms=on&at=2031-01-01T00:00", { timeZone: () => "Eur" })).toEqual([
    ": Enter a time zone such as Europe/Berlin.",
  ]);
});

test.each([" 100.5 ", 100.5])("a decimal may be given as %j", (price) => {
  const spec: PlainSpec = { fields: { price: { ...text, rules: [{ name: "format", value: "decimal" }] } } };
  expect(read(spec, { price })).toEqual({ price: "100.5" });
});

test.each([createValidator, onServer])("each value gets its own copy of a default", (create) => {
  const { validate } = create<{ extras: string[] }>({
    fields: { extras: { type: { kind: "List", of: { kind: "String" } }, defaultValue: [] } },
  });
  const first = validate({});
  if (!first.issues) first.value.extras.push("GPS");
  expect([first, validate({})]).toEqual([{ value: { extras: ["GPS"] } }, { value: { extras: [] } }]);
});
