import { expect, test } from "vitest";
import { typeErrors } from "../support/typescript.js";

test("the assertions on derived inputs' types hold", () => {
  expect(typeErrors(["test/entity/derived-inputs.test.ts", "test/input/mapped.test.ts"])).toEqual([]);
});
