import fc from "fast-check";
import { expect, test } from "vitest";
import { at, brokenInvariants, eventInput, op, person, startApi, type Client } from "../support/api.js";
import { SEED } from "../support/arbitrary.js";
import { outcome, times, type Reply } from "../support/http.js";
import { startServer } from "../support/server.js";

const api = await startApi();
const second = await startServer({ DATABASE_URL: api.databaseUrl });

test.each([SEED, SEED + 1])(
  "random concurrent operations keep every invariant, and the rows are what was acknowledged (seed %i)",
  async (seed) => {
    const users = await Promise.all(times(3, api.user));
    const [host = api.stranger] = users;
    const venues = await Promise.all(times(2, () => host.venue({ capacity: 8 })));
    const events = await Promise.all(
      times(3, (index) => host.event({ capacity: 4, startsAt: at(index * 3), endsAt: at(index * 3 + 2) })),
    );
    for (const { id } of events)
      await host.get(op.CreateInviteDocument, { input: { eventId: id, code: "CODE", maxUses: 2 } });

    // The model: the seats whose registration was acknowledged, and whose cancellation was not.
    const seats = new Set<string>();
    const cancelled = new Set<string>();
    const among = <T>(items: readonly T[], n: number) => items[n % items.length] as T;
    const register = async (client: Client, a: number, b: number, code?: string) => {
      const reply = await client.register(
        among(events, a).id,
        times(1 + (b % 3), (index) => person(`p${(b + index) % 9}`)),
        code,
      );
      for (const { id } of reply.data?.register ?? []) seats.add(id);
      return reply;
    };
    const cancel = async (client: Client, a: number) => {
      const reply = await client.send(op.CancelRegistrationDocument, {
        id: among(
          [...seats, "none"].filter((id) => !cancelled.has(id)),
          a,
        ),
      });
      if (reply.data?.cancelRegistration) cancelled.add(reply.data.cancelRegistration);
      return reply;
    };
    const edit = (input: (b: number) => object) => (client: Client, a: number, b: number) =>
      host.via(client.url).update(among(events, a).id, input(b));

    const operations: ((client: Client, a: number, b: number) => Promise<Reply<unknown>>)[] = [
      register,
      register,
      (client, a, b) => register(client, a, b, "code"),
      cancel,
      cancel,
      edit((b) => ({ capacity: 1 + (b % 10) })),
      edit((b) => ({ startsAt: at(b % 9) })),
      edit((b) => ({ endsAt: at(b % 9) })),
      edit((b) => ({ venueId: among([...venues, null], b)?.id ?? null })),
      edit((b) => ({
        tags: times(6, (index) => `t${seed}-${(b + index * 5) % 31}`),
        status: b > 95 ? "CANCELLED" : undefined,
      })),
      (client, a, b) =>
        host
          .via(client.url)
          .send(op.UpdateVenueDocument, { id: among(venues, a).id, input: { capacity: 1 + (b % 10) } }),
      (client, a, b) =>
        client.send(op.AddOrganizerDocument, { eventId: among(events, a).id, email: among(users, b).email }),
      (client, a, b) =>
        client.send(op.RemoveOrganizerDocument, {
          eventId: among(events, a).id,
          accountId: among(users.slice(1), b).id,
        }),
      (client, a, b) => {
        const input = eventInput({
          slug: `s${seed}-${b % 12}`,
          venueId: among(venues, a).id,
          capacity: 2,
          startsAt: at(b),
          endsAt: at(b + 2),
        });
        return host.via(client.url).send(op.CreateEventDocument, { input });
      },
    ];

    const steps = fc.sample(fc.noBias(fc.tuple(fc.nat(999), fc.nat(99), fc.nat(99), fc.nat(99))), {
      seed,
      numRuns: 400,
    });
    const seen = new Set<string>();
    const worker = async (index: number) => {
      for (let step = steps.pop(); step; step = steps.pop()) {
        const [operation, user, a, b] = step;
        const result = outcome(
          await among(operations, operation)(among(users, user).via(index % 2 ? second.url : host.url), a, b),
        );
        for (const text of typeof result === "string" ? [result] : Object.values(result))
          seen.add(text.split(" ")[0] ?? "");
      }
    };
    await Promise.all(times(12, worker));

    expect([...seen]).toEqual(expect.arrayContaining(["ok", "FULL", "TAKEN", "OUT_OF_ORDER", "TOO_SMALL"]));
    expect([...seen].filter((code) => /INTERNAL|UNAVAILABLE/.test(code))).toEqual([]);
    expect(await brokenInvariants(api.databaseUrl)).toEqual([]);
    const stored = await api.sql<{ id: string }>("select id from registration where event_id = any($1)", [
      events.map(({ id }) => id),
    ]);
    expect(stored.map(({ id }) => id).sort()).toEqual([...seats].filter((id) => !cancelled.has(id)).sort());
  },
);
