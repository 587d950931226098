import { describe, expect, test } from "vitest";
import { Client, NO_ID, op, PASSWORD, startApi } from "../support/api.js";
import { contents, unique } from "../support/database.js";
import { tally, times } from "../support/http.js";
import { startServer } from "../support/server.js";

const api = await startApi();
const { stranger } = api;
const newcomer = (fields: object = {}) => ({
  input: { email: `${unique()}@example.org`, name: "Ada", password: PASSWORD, ...fields },
});

describe("signUp and signIn", () => {
  test("an account is normalised, can sign in and out, and no secret is stored", async () => {
    const password = "  spaces count  ";
    const session = await stranger.get(op.SignUpDocument, {
      input: { email: " ADA@Example.org ", name: " Ade\u0300le ", password },
    });
    expect(session.account).toMatchObject({ email: "ada@example.org", name: "Ad\u00e8le" });
    expect(Date.parse(session.expiresAt)).toBeGreaterThan(Date.now());

    const { token } = await stranger.get(op.SignInDocument, {
      input: { email: "Ada@example.org", password },
    });
    const ada = new Client(stranger.url, token);
    expect((await ada.get(op.MeDocument)).id).toBe(session.account.id);
    const stored = JSON.stringify(await contents(api.databaseUrl));
    for (const secret of [token, session.token, password.trim()]) expect(stored).not.toContain(secret);
    expect(stored).toContain("scrypt$");

    expect(await ada.get(op.SignOutDocument)).toBe(true);
    expect((await ada.send(op.MeDocument)).data).toEqual({ me: null });
    expect((await new Client(stranger.url, session.token).get(op.MeDocument)).email).toBe("ada@example.org");
  });

  test.each([
    [{ email: "nope" }, { "input.email": "INVALID_FORMAT format=email" }],
    [{ email: "a\u200bda@example.org" }, { "input.email": "INVALID_FORMAT format=email" }],
    [{ email: `${"a".repeat(250)}@b.org` }, { "input.email": "TOO_LONG max=254" }],
    [{ name: " \u200b\u3164" }, { "input.name": "BLANK" }],
    [{ name: "😀".repeat(101) }, { "input.name": "TOO_LONG max=100" }],
    [{ name: "a\0b" }, { "input.name": "INVALID_CHARACTER" }],
    [{ name: "a\ud800b" }, { "input.name": "INVALID_CHARACTER" }],
    [{ password: "x".repeat(9) }, { "input.password": "TOO_SHORT min=10" }],
    [{ password: "x".repeat(201) }, { "input.password": "TOO_LONG max=200" }],
    [{ name: "😀".repeat(100), password: "x".repeat(200) }, "ok"],
  ])("signUp with %j", async (fields, expected) => {
    expect(await stranger.try(op.SignUpDocument, newcomer(fields))).toEqual(expected);
  });

  test("50 concurrent sign-ups with one email give one account", async () => {
    const variables = newcomer();
    const replies = await Promise.all(times(50, () => stranger.send(op.SignUpDocument, variables)));
    expect(tally(replies)).toEqual({ ok: 1, "input.email: TAKEN": 49 });
    expect(await api.sql("select from account where email = $1", [variables.input.email])).toHaveLength(1);
  });

  test("a wrong email and a wrong password are the same error", async () => {
    const { input } = newcomer();
    await stranger.get(op.SignUpDocument, { input });
    const attempts = [
      { email: input.email, password: "x" },
      { email: "not an email", password: PASSWORD },
    ];
    const [first, second] = await Promise.all(
      attempts.map((attempt) => stranger.send(op.SignInDocument, { input: attempt })),
    );
    expect(first?.errors?.[0]?.extensions).toEqual({ code: "UNAUTHENTICATED" });
    expect(first?.text).toBe(second?.text);
    expect(
      await stranger.try(op.SignInDocument, { input: { email: "e".repeat(255), password: "x" } }),
    ).toEqual({ "input.email": "TOO_LONG max=254" });
  });

  test("failed sign-ins are throttled across processes, dry runs too, until the window ends", async () => {
    const { input } = newcomer();
    await stranger.get(op.SignUpDocument, { input });
    const other = new Client((await startServer({ DATABASE_URL: api.databaseUrl })).url);
    for (let index = 0; index < 10; index++) {
      const variables = { input: { email: input.email, password: "wrong" }, dryRun: index > 5 };
      expect(await (index % 2 ? other : stranger).try(op.SignInDocument, variables)).toBe("UNAUTHENTICATED");
    }
    const right = { input: { email: input.email, password: PASSWORD } };
    expect(await other.try(op.SignInDocument, right)).toBe("RATE_LIMITED");
    await api.sql("update sign_in_failure set expires_at = now()");
    expect(await other.try(op.SignInDocument, right)).toBe("ok");
  });
});

describe("updateProfile", () => {
  test("omitted keeps, null clears, and an empty middle name is stored", async () => {
    const user = await api.user();
    const update = (input: object) => user.get(op.UpdateProfileDocument, { input });
    expect(await update({ middleName: " Q " })).toMatchObject({ middleName: "Q", name: "User" });
    expect(await update({ name: "N" })).toMatchObject({ middleName: "Q", name: "N" });
    expect((await update({ middleName: "" })).middleName).toBe("");
    expect((await update({ middleName: null })).middleName).toBeNull();
    expect(
      await user.try(op.UpdateProfileDocument, {
        input: { name: null, email: null, middleName: "m".repeat(101) },
      }),
    ).toEqual({
      "input.name": "REQUIRED",
      "input.email": "REQUIRED",
      "input.middleName": "TOO_LONG max=100",
    });
  });

  test("the phone's type is judged on stored plus sent values", async () => {
    const user = await api.user();
    const attempt = (input: object) => user.try(op.UpdateProfileDocument, { input });
    const update = (input: object) => user.get(op.UpdateProfileDocument, { input });
    expect(await attempt({ phone: "+15550100200" })).toEqual({ "input.phoneType": "REQUIRED" });
    expect(await attempt({ phone: "555 0100" })).toEqual({
      "input.phone": String.raw`INVALID_FORMAT pattern=^\+[1-9]\d{1,14}$`,
    });
    expect(await update({ phone: "+1 (555) 010-0200", phoneType: "HOME" })).toMatchObject({
      phone: "+15550100200",
    });
    expect(await update({ phone: "+4930123456" })).toMatchObject({ phoneType: "HOME" });
    expect(await attempt({ phoneType: null })).toEqual({ "input.phoneType": "REQUIRED" });
    expect(await update({ phone: null })).toMatchObject({ phone: null, phoneType: null });
    expect(await user.get(op.MeDocument)).toMatchObject({ phone: null, phoneType: null });
  });

  test("an email is TAKEN by others only, and a committed change is logged once", async () => {
    const [user, other] = [await api.user(), await api.user()];
    const email = `${unique()}@example.org`;
    expect(await user.try(op.UpdateProfileDocument, { input: { email: other.email } })).toEqual({
      "input.email": "TAKEN",
    });
    expect(await user.try(op.UpdateProfileDocument, { input: { email: user.email } })).toBe("ok");
    expect(await user.try(op.UpdateProfileDocument, { input: { email }, dryRun: true })).toBe("ok");
    expect(await user.try(op.UpdateProfileDocument, { input: { email } })).toBe("ok");
    await api.server.printed(new RegExp(email));
    const entries = api.server
      .output()
      .split("\n")
      .filter((line) => line.includes(user.id));
    expect(entries.map((line) => JSON.parse(line) as object)).toMatchObject([
      { msg: "email changed", from: user.email, to: email },
    ]);
  });

  test("each root field sees the one before it, and one that fails hides no other", async () => {
    const user = await api.user();
    const reply = await user.send(`mutation {
      a: updateProfile(input: { name: "A" }) { name }
      b: updateProfile(input: { name: "B", phone: "+4930123456" }) { name }
      c: updateProfile(input: { name: "User" }) { name phone }
    }`);
    expect(reply.data).toEqual({ a: { name: "A" }, b: null, c: { name: "User", phone: null } });
    expect((await user.get(op.MeDocument)).name).toBe("User");
  });
});

describe("API keys", () => {
  test("a key works until it is revoked, and its name is unique in its account", async () => {
    const [user, other] = [await api.user(), await api.user()];
    const { secret, key } = await user.get(op.CreateApiKeyDocument, { input: { name: "Élan" } });
    const script = new Client(user.url, secret);
    expect((await script.get(op.MeDocument)).apiKeys).toEqual([key]);
    expect(await script.get(op.SignOutDocument)).toBe(false);
    expect(await user.try(op.CreateApiKeyDocument, { input: { name: "éLAN" } })).toEqual({
      "input.name": "TAKEN",
    });
    expect(await other.try(op.CreateApiKeyDocument, { input: { name: "Élan" } })).toBe("ok");
    for (const id of [key.id, NO_ID, "nope"])
      expect(await other.try(op.RevokeApiKeyDocument, { id })).toEqual({ id: "NOT_FOUND" });
    expect(await user.get(op.RevokeApiKeyDocument, { id: key.id })).toBe(key.id);
    expect(await script.try(op.VenuesDocument)).toBe("UNAUTHENTICATED");
  });

  test("an account has at most 20, even in a race", async () => {
    const user = await api.user();
    const replies = await Promise.all(
      times(25, (index) => user.send(op.CreateApiKeyDocument, { input: { name: `k${index}` } })),
    );
    expect(tally(replies)).toEqual({ ok: 20, "input.name: FULL capacity=20 remaining=0": 5 });
  });
});
