import { lookup } from "node:dns/promises";
import { expect, test } from "vitest";
import { hashPassword, verifyPassword } from "../../src/api/accounts/secrets.js";
import { times } from "../support/http.js";

test("a flood of hashes holds up neither a name lookup nor another address's sign-in", async () => {
  let hashed = 0;
  const flood = times(16, () => hashPassword("192.0.2.1", "password").then(() => hashed++));
  const [beforeLookup, beforeSignIn] = await Promise.all([
    lookup("localhost").then(() => hashed),
    verifyPassword("192.0.2.2", "password").then(() => hashed),
  ]);
  await Promise.all(flood);
  // Behind all of them in the thread pool, each would come after 13 or more.
  expect(Math.max(beforeLookup, beforeSignIn)).toBeLessThan(10);
});
