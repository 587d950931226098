import { describe, expect, test } from "vitest";
import { op, PAST, startApi, type Client } from "../support/api.js";
import { whileHolding } from "../support/database.js";
import { outcome, tally, times, value } from "../support/http.js";
import { startServer } from "../support/server.js";

const api = await startApi();
const second = await startServer({ DATABASE_URL: api.databaseUrl });
const [host, guest, outsider] = [await api.user(), await api.user(), await api.user()];

async function fullEvent(fields?: object) {
  const event = await host.event({ capacity: 1, ...fields });
  const [[seat], [waiting]] = [await guest.join(event.id), await guest.join(event.id)];
  return { event, seat: seat?.id ?? "", waiting: waiting?.id ?? "" };
}

describe("updateRegistration", () => {
  const correct = (client: Client, id: string, input: object) =>
    client.send(op.UpdateRegistrationDocument, { id, input });

  test("keeps the seat or the place, and what the input omits", async () => {
    const { seat, waiting } = await fullEvent();
    await correct(guest, seat, { diet: ["OTHER"], dietOther: "No nuts" });
    expect(value(await correct(host, seat, { name: " Robin " }))).toMatchObject({
      name: "Robin",
      attendee: { name: "Robin" },
      dietOther: "No nuts",
      status: "CONFIRMED",
    });
    expect(value(await correct(guest, seat, { diet: [] }))).toMatchObject({ name: "Robin", dietOther: null });
    expect(value(await correct(guest, waiting, { name: "Kim" }))).toMatchObject({ name: "Kim", position: 1 });
  });

  test("has the rules of registering, with the stored values", async () => {
    const { seat } = await fullEvent();
    expect([
      outcome(await correct(guest, seat, { name: null, diet: ["VEGAN", "VEGAN"] })),
      outcome(await correct(guest, seat, { diet: ["OTHER"] })),
      outcome(await correct(outsider, seat, { name: "X" })),
    ]).toEqual([
      { "input.name": "REQUIRED", "input.diet.1": "DUPLICATE" },
      { "input.dietOther": "REQUIRED" },
      { id: "NOT_FOUND" },
    ]);
  });

  test("works after registration has closed, and after the end for organizers only", async () => {
    const { event, seat } = await fullEvent({ startsAt: PAST.startsAt });
    await host.update(event.id, { registrationClosesAt: PAST.endsAt });
    expect(outcome(await correct(guest, seat, { name: "A" }))).toBe("ok");
    await host.update(event.id, { endsAt: PAST.endsAt });
    expect([
      outcome(await correct(guest, seat, { name: "B" })),
      outcome(await correct(host, seat, { name: "B" })),
    ]).toEqual([{ id: "CLOSED" }, "ok"]);
  });
});

describe("checkIn", () => {
  test("is for organizers, once, and not for those who wait", async () => {
    const { seat, waiting } = await fullEvent();
    expect(await guest.try(op.CheckInDocument, { id: seat })).toBe("FORBIDDEN");
    const { checkedInAt } = await host.get(op.CheckInDocument, { id: seat });
    expect([
      await host.try(op.CheckInDocument, { id: seat }),
      await host.try(op.CheckInDocument, { id: waiting }),
    ]).toEqual([{ id: "IMMUTABLE" }, { id: "NOT_ALLOWED" }]);
    expect(await api.sql("select checked_in_at as at from registration where id = $1", [seat])).toEqual([
      { at: new Date(checkedInAt ?? "") },
    ]);
  });

  test("has one winner among scans in two processes", async () => {
    const { seat: id } = await fullEvent();
    const replies = await Promise.all(
      times(12, (index) => (index % 2 ? host.via(second.url) : host).send(op.CheckInDocument, { id })),
    );
    expect(tally(replies)).toEqual({ ok: 1, "id: IMMUTABLE": 11 });
  });

  test("loses to a scan that has not yet committed", async () => {
    const { seat: id } = await fullEvent();
    const scan = `update registration set checked_in_at = now() where id = '${id}'`;
    expect(await whileHolding(api.databaseUrl, scan, () => host.try(op.CheckInDocument, { id }))).toEqual({
      id: "IMMUTABLE",
    });
  });
});

describe("the guest list", () => {
  const download = (slug: string, token?: string) =>
    fetch(new URL(`/events/${slug}/registrations.csv`, host.url), {
      headers: token ? { authorization: `Bearer ${token}` } : {},
    });

  test("has a row for each registration, with times in the event's zone, and text that stays text", async () => {
    const { id, slug } = await host.event({ capacity: 3, timeZone: "asia/tokyo" });
    await host.get(op.CreateInviteDocument, { input: { eventId: id, code: "VIP1" } });
    const attendees = [
      { name: "=1+1", email: "+a@example.org" },
      {
        name: 'Иван "Ваня", Jr; 李',
        email: "b@example.org",
        diet: ["VEGAN", "OTHER"],
        dietOther: "@no\nnuts",
      },
      { name: "＝1", email: "c@example.org" },
      { name: "-Kim", email: "d@example.org" },
    ];
    const ids: string[] = [];
    for (const one of attendees) {
      const input = {
        eventId: id,
        attendees: [one],
        waitIfFull: true,
        inviteCode: ids.length ? null : "vip1",
      };
      ids.push((await guest.get(op.RegisterDocument, { input }))[0]?.id ?? "");
    }
    await api.sql(
      "update registration set created_at = '2030-12-31T16:00:00Z', checked_in_at = case when id = $2 then timestamptz '2031-01-02Z' end where event_id = $1",
      [id, ids[0]],
    );

    const response = await download(slug, host.token);
    expect(Object.fromEntries(response.headers)).toMatchObject({
      "content-type": "text/csv; charset=utf-8",
      "content-disposition": `attachment; filename="${slug}-registrations.csv"`,
      "cache-control": "no-store",
    });
    expect(
      Buffer.from(await response.arrayBuffer())
        .toString()
        .split("\r\n"),
    ).toEqual([
      "\ufeffname,email,status,diet,dietOther,inviteCode,createdAt,checkedInAt,timeZone,id",
      `'=1+1,'+a@example.org,CONFIRMED,,,VIP1,2031-01-01 01:00:00,2031-01-02 09:00:00,Asia/Tokyo,${ids[0]}`,
      `"Иван ""Ваня"", Jr; 李",b@example.org,CONFIRMED,VEGAN OTHER,"'@no\nnuts",,2031-01-01 01:00:00,,Asia/Tokyo,${ids[1]}`,
      `'＝1,c@example.org,CONFIRMED,,,,2031-01-01 01:00:00,,Asia/Tokyo,${ids[2]}`,
      `'-Kim,d@example.org,WAITING,,,,2031-01-01 01:00:00,,Asia/Tokyo,${ids[3]}`,
      "",
    ]);
  });

  test("is for organizers, and does not tell of a draft", async () => {
    const [{ slug }, draft] = [await host.event(), await host.event({ status: "DRAFT" })];
    const responses = [
      await download(slug),
      await download(slug, guest.token),
      await download(draft.slug, guest.token),
      await download("no%00such", host.token),
      await download(draft.slug, host.token),
    ];
    expect(responses.map(({ status }) => status)).toEqual([401, 403, 404, 404, 200]);
  });

  test("comes whole and once when it is of many parts", async () => {
    const { id, slug } = await host.event({ capacity: 5000 });
    await api.sql(
      `with made as (insert into attendee (account_id, name, email) select $2, 'Guest', n || '@a.org' from generate_series(1, 4500) n returning id)
       insert into registration (event_id, attendee_id) select $1, id from made`,
      [id, guest.id],
    );
    const response = await download(slug, host.token);
    const rows = (await response.text()).split("\r\n").slice(1, -1);
    expect([response.headers.get("transfer-encoding"), rows.length, new Set(rows).size]).toEqual([
      "chunked",
      4500,
      4500,
    ]);
  });
});
