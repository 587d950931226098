import { createValidator as onServer } from "fullclean";
import { createValidator as inBrowser } from "fullclean/client";
import { describe, expect, test } from "vitest";

describe.each([
  ["server", onServer],
  ["browser", inBrowser],
])("in the %s's validator", (_, create) => {
  const { validate } = create({
    fields: {
      sku: { type: { kind: "String" } },
      note: { type: { kind: "String" }, normalize: { trim: true } },
    },
  });

  test("an inherited value is kept, and hides no unknown field", () => {
    class Line {
      note = " x ";
      get sku() {
        return this.note.trim().toUpperCase();
      }
    }
    const inherited: unknown = Object.assign(Object.create({ sku: "X" }), { note: " x " });
    for (const sent of [new Line(), inherited])
      expect(validate(sent)).toEqual({ value: { sku: "X", note: "x" } });
    expect(validate(Object.assign(new Line(), { other: 1 }))).toMatchObject({
      issues: [{ path: ["other"], code: "UNKNOWN_FIELD" }],
    });
  });

  test.each([new Map(), new URLSearchParams(), new FormData(), Promise.resolve({}), new Date(0)])(
    "%o is no input",
    (sent) => {
      expect(validate(sent)).toMatchObject({ issues: [{ path: [], code: "INVALID_TYPE" }] });
    },
  );

  test("a kind that is not known takes any value", () => {
    const loose = create({ fields: { v: { type: { kind: "string" as "String" } } } });
    expect(loose.validate({ v: 1 })).toEqual({ value: { v: 1 } });
  });
});
