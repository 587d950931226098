import { expect, test } from "vitest";
import { UpdateProfileInputValidator } from "../../schema/generated/validators.js";
import { ADDRESS, eventInput, op, PASSWORD, people, signUp, startApi, venueInput } from "../support/api.js";
import { outcome } from "../support/http.js";

const api = await startApi();
const user = await api.user();

test.each([
  ["+44 (0)20 7946 0018", "+442079460018"],
  ["+49 (0) 30 123456", "+4930123456"],
  ["+39 06 6988 4857", "+390669884857"],
  ["+33.1.42.68.53.00", "+33142685300"],
  ["\u202a+1 (415) 555\u20110100\u202c", "+14155550100"],
  ["\u200e+972 3 123 4567", "+97231234567"],
  ["+49\u200930/123\u2212456", "+4930123456"],
  ["＋８１（０）３ー１２３４－５６７８", "+81312345678"],
  ["+٢٠ ٢ ٢٣٩١ ٢٣٤٥", "+20223912345"],
  ["+۹۸ ۲۱ ۱۲۳۴ ۵۶۷۸", "+982112345678"],
  ["+९१ ९८७६५ ४३२१०", "+919876543210"],
  ["+98\u200c21\u064012345678", "+982112345678"],
  ["+999123", "+999123"],
  ["", null],
])("the phone %j is stored as %j", async (phone, stored) => {
  expect((await user.get(op.UpdateProfileDocument, { input: { phone, phoneType: "HOME" } })).phone).toBe(
    stored,
  );
});

test.each([
  ["JP", "1000001", true],
  ["JP", "100-0001", true],
  ["JP", "〒１００ー０００１", true],
  ["IN", "११० ००१", true],
  ["SA", "\u200f١١٥٦٤", true],
  ["İT", "00184", true],
  ["PL", "00950", true],
  ["IN", "110 001", true],
  ["LT", "01100", true],
  ["LU", "L-1234", true],
  ["JP", "10000", false],
  ["PL", "ABCDE", false],
])("in %s, the postal code %j is accepted: %j", async (country, postalCode, isGood) => {
  const input = venueInput({ address: { ...ADDRESS, country, postalCode } });
  expect(await user.try(op.CreateVenueDocument, { input })).toEqual(
    isGood ? "ok" : { "input.address.postalCode": "INVALID_FORMAT format=postal-code" },
  );
});

test.each([
  ["IN", "\u202a११० ००१\u202c", "110 001"],
  ["EG", "\u200f", null],
])("in %s, the postal code %j is stored as %j", async (country, postalCode, stored) => {
  const input = venueInput({ address: { ...ADDRESS, country, postalCode } });
  expect((await user.get(op.CreateVenueDocument, { input })).address.postalCode).toBe(stored);
});

test("an email in full-width letters makes no second account", async () => {
  await signUp(user.url, "taro@example.jp");
  const input = { email: "ｔａｒｏ@example.jp", name: "A", password: PASSWORD };
  expect(await api.stranger.try(op.SignUpDocument, { input })).toEqual({ "input.email": "TAKEN" });
});

test("both spellings of an international domain are one account", async () => {
  const [ada, email] = [await signUp(user.url, "ada@bücher.example"), "ada@xn--bcher-kva.example"];
  const { account } = await api.stranger.get(op.SignInDocument, { input: { email, password: PASSWORD } });
  expect(account).toMatchObject({ id: ada.id, email: "ada@bücher.example" });
  const taken = { "input.email": "TAKEN" };
  expect(
    await api.stranger.try(op.SignUpDocument, { input: { email, name: "A", password: PASSWORD } }),
  ).toEqual(taken);
  expect(await user.try(op.UpdateProfileDocument, { input: { email } })).toEqual(taken);
  const { organizers } = await user.get(op.AddOrganizerDocument, { eventId: (await user.event()).id, email });
  expect(organizers.map(({ id }) => id)).toContain(ada.id);
  expect((await ada.get(op.UpdateProfileDocument, { input: { email } })).email).toBe(email);
});

test("an email is the same with İ for i, for an account and for an attendee", async () => {
  const account = await signUp(user.url, "İsmail@İzmir.example");
  for (const email of [
    "ismail@izmir.example",
    "İSMAİL@İZMİR.EXAMPLE",
    "İsmail@İzmir.example".toLowerCase(),
  ]) {
    const input = { email, password: PASSWORD };
    expect((await api.stranger.get(op.SignInDocument, { input })).account).toMatchObject({
      id: account.id,
      email: "ismail@izmir.example",
    });
    expect(await api.stranger.try(op.SignUpDocument, { input: { ...input, name: "A" } })).toEqual({
      "input.email": "TAKEN",
    });
  }
  const twins = ["İpek@example.org", "ipek@example.org"].map((email) => ({ name: "İpek", email }));
  expect(outcome(await user.register((await user.event()).id, twins))).toEqual({
    "input.attendees.1.email": "DUPLICATE",
  });
});

test("İ makes no second tag, and ı is a letter of its own", async () => {
  expect(await user.try(op.CreateEventDocument, { input: eventInput({ tags: ["İznik", "iznik"] }) })).toEqual(
    {
      "input.tags.1": "DUPLICATE",
    },
  );
  expect((await user.event({ tags: ["İznik", "kır", "kir"] })).tags).toEqual(["iznik", "kır", "kir"]);
});

test.each(["vİp1", "ｖｉｐ１", "VIP١", "\u202aVIP1\u202c"])("the invite code %s is VIP1", async (typed) => {
  const { id: eventId } = await user.event({ inviteOnly: true });
  await user.get(op.CreateInviteDocument, { input: { eventId, code: "VIP1" } });
  expect(outcome(await user.register(eventId, people(1), typed))).toBe("ok");
});

test("a form's validator takes what the server takes", () => {
  expect(
    UpdateProfileInputValidator.validate({ email: "İpek@example.org", phone: "＋２０ ٢٢٣٩١٢٣٤٥" }),
  ).toEqual({
    value: { email: "ipek@example.org", phone: "+20223912345" },
  });
});

test.each([
  ["İzmir", "izmir"],
  ["istanbul", "İSTANBUL"],
  ["ısparta", "ISPARTA"],
])("the tag %s is found by %s", async (tag, filter) => {
  const { id } = await user.event({ tags: [tag] });
  expect((await user.get(op.EventsDocument, { filter: { tags: [filter] } })).nodes).toMatchObject([{ id }]);
});

test("empty text is no venue, invite code or time zone", async () => {
  const event = await user.event({ venueId: "", timeZone: "" });
  expect(event).toMatchObject({ venue: null, timeZone: "UTC" });
  expect(outcome(await user.register(event.id, people(1), ""))).toBe("ok");
});

test.each([
  [" europe/berlin ", "Europe/Berlin"],
  ["asia/kolkata", "Asia/Kolkata"],
  ["utc", "UTC"],
])("the time zone %j is %s", async (timeZone, stored) => {
  expect((await user.event({ timeZone })).timeZone).toBe(stored);
});

test.each(["Mars/Olympus", "BST", "+01:00"])("%s is no time zone", async (timeZone) => {
  expect(await user.try(op.CreateEventDocument, { input: eventInput({ timeZone }) })).toEqual({
    "input.timeZone": "INVALID_FORMAT format=time-zone",
  });
});
