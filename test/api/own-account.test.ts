import { afterEach, describe, expect, test } from "vitest";
import { brokenInvariants, Client, op, PASSWORD, PAST, signUp, startApi } from "../support/api.js";
import { contents, whileHolding } from "../support/database.js";
import { times, value } from "../support/http.js";

const api = await startApi();
const { stranger } = api;
const [host, guest] = [await api.user(), await api.user()];
const signIn = (email: string, password = PASSWORD) =>
  stranger.send(op.SignInDocument, { input: { email, password } });
const isSignedIn = async (client: Client) => (await client.send(op.MeDocument)).data?.me !== null;

afterEach(async () => {
  expect(await brokenInvariants(api.databaseUrl)).toEqual([]);
});

describe("changePassword", () => {
  const NEW = "another long secret";
  const change = (client: Client, currentPassword: string, newPassword = NEW) =>
    client.try(op.ChangePasswordDocument, { input: { currentPassword, newPassword } });

  test("ends the other tokens, and keeps this one and the keys", async () => {
    const ada = await signUp(stranger.url);
    const other = new Client(ada.url, value(await signIn(ada.email)).token);
    const key = new Client(
      ada.url,
      (await ada.get(op.CreateApiKeyDocument, { input: { name: "k" } })).secret,
    );
    expect(await change(ada, PASSWORD, "short")).toEqual({ "input.newPassword": "TOO_SHORT min=10" });
    expect(await change(ada, PASSWORD)).toBe("ok");
    expect(await Promise.all([ada, other, key].map(isSignedIn))).toEqual([true, false, true]);
    expect([(await signIn(ada.email)).errors?.length, (await signIn(ada.email, NEW)).errors]).toEqual([
      1,
      undefined,
    ]);
  });

  test("a wrong password counts as a failed sign-in", async () => {
    const ada = await signUp(stranger.url);
    for (const wrong of times(5, String)) {
      expect(await change(ada, wrong)).toEqual({ "input.currentPassword": "INCORRECT" });
      expect(await ada.try(op.DeleteAccountDocument, { password: wrong })).toEqual({ password: "INCORRECT" });
    }
    expect([(await signIn(ada.email)).errors?.[0]?.extensions.code, await change(ada, PASSWORD)]).toEqual([
      "RATE_LIMITED",
      "RATE_LIMITED",
    ]);
  });

  test("a sign-in with the old password that races it gets no token", async () => {
    const ada = await signUp(stranger.url);
    const changing = `update account set password_hash = 'new' where id = '${ada.id}'`;
    const { errors } = await whileHolding(api.databaseUrl, changing, () => signIn(ada.email));
    expect(errors?.[0]?.extensions.code).toBe("UNAUTHENTICATED");
  });
});

describe("deleteAccount", () => {
  const leave = (client: Client) => client.try(op.DeleteAccountDocument, { password: PASSWORD });

  test("is refused to the only organizer of a published event that has not ended", async () => {
    const ada = await signUp(stranger.url);
    const { id: eventId, slug } = await ada.event();
    const before = await contents(api.databaseUrl);
    expect(await leave(ada)).toEqual({ password: "IN_USE" });
    expect(await contents(api.databaseUrl)).toEqual(before);
    await ada.get(op.AddOrganizerDocument, { eventId, email: host.email });
    expect(await leave(ada)).toBe("ok");
    expect((await host.get(op.EventDocument, { slug })).organizers).toEqual([{ id: host.id, name: "User" }]);
  });

  test("is refused when the other organizer leaves meanwhile", async () => {
    const ada = await signUp(stranger.url);
    const { id: eventId } = await ada.event();
    await ada.get(op.AddOrganizerDocument, { eventId, email: host.email });
    const leaving = `delete from event_organizers where event_id = '${eventId}' and account_id = '${host.id}'`;
    expect(await whileHolding(api.databaseUrl, leaving, () => leave(ada))).toEqual({ password: "IN_USE" });
  });

  test("frees its seats for those who wait, erases its people, and leaves others' events whole", async () => {
    const ada = await signUp(stranger.url, "erased@example.org");
    await ada.get(op.UpdateProfileDocument, {
      input: { name: "Erased", phone: "+4930123456", phoneType: "HOME" },
    });
    await ada.get(op.CreateApiKeyDocument, { input: { name: "erased" } });
    const attendees = [
      { name: "Erased", email: "erased-friend@bücher.example", diet: ["OTHER"], dietOther: "erased" },
    ];
    const respelt = attendees.map((one) => ({ ...one, email: "erased-friend@xn--bcher-kva.example" }));
    const [coming, past] = [await host.event({ capacity: 1 }), await host.event({ startsAt: PAST.startsAt })];
    value(await ada.register(coming.id, attendees));
    value(await ada.register(past.id, respelt));
    await guest.join(coming.id);
    await host.update(past.id, { endsAt: PAST.endsAt });
    await ada.get(op.CreateReviewDocument, { input: { eventId: past.id, score: 4, text: "erased" } });
    const held = await ada.event({
      startsAt: PAST.startsAt,
      venueId: (await ada.venue({ name: "Her erased home" })).id,
    });
    await guest.register(held.id);
    await ada.update(held.id, { endsAt: PAST.endsAt });
    await ada.event({ status: "DRAFT", title: "Erased", venueId: (await ada.venue({ name: "Erased" })).id });

    expect(await leave(ada)).toBe("ok");
    expect(JSON.stringify(await contents(api.databaseUrl))).not.toMatch(
      new RegExp(`erased|4930123456|${ada.id}`, "i"),
    );
    const events = [coming, past, held].map(({ slug }) => stranger.get(op.EventDocument, { slug }));
    expect(await Promise.all(events)).toMatchObject([
      { seatsTaken: 1, waiting: 0 },
      { seatsTaken: 1, averageScore: 4 },
      { seatsTaken: 1, averageScore: null, organizers: [{ name: "Deleted" }], venue: null },
    ]);
    expect(await isSignedIn(ada)).toBe(false);
    expect(await isSignedIn(await signUp(stranger.url, ada.email))).toBe(true);
  });
});
