import { expect, test } from "vitest";
import { Caller } from "../../src/api/accounts/caller.js";
import { entities } from "../../src/api/entities.js";
import { buildApiSchema } from "../../src/api/schema.js";
import { at, eventInput, op, PAST, people, startApi } from "../support/api.js";
import { unique } from "../support/database.js";
import { outcome, times } from "../support/http.js";
import { openOrm, serve } from "../support/layer.js";
import { print } from "graphql";

const api = await startApi();
const user = await api.user();
let statements = 0;
const { em } = await openOrm(entities, api.databaseUrl, {
  batchSize: 1000,
  onQuery: (sql) => (statements++, sql),
});
const caller = new Caller(em, `Bearer ${user.token ?? ""}`, "");
await caller.accountId();
const send = await serve(buildApiSchema(), { em: em.fork(), caller });

async function statementsFor(query: string, variables: object) {
  statements = 0;
  expect(outcome(await send(query, variables))).toBe("ok");
  return statements;
}

test("a group of 100 takes as many statements as a group of 1, new or known", async () => {
  const counts = async (size: number) => {
    const attendees = people(size);
    const seat = async (group: object[]) => {
      const { id: eventId } = await user.event({ capacity: 100 });
      const { code } = await user.get(op.CreateInviteDocument, { input: { eventId, maxUses: 100 } });
      return statementsFor(print(op.RegisterDocument), {
        input: { eventId, attendees: group, inviteCode: code },
      });
    };
    return [await seat(attendees), await seat(attendees.map(({ email }) => ({ email, name: "Renamed" })))];
  };
  expect(await counts(100)).toEqual(await counts(1));
});

test("100 events take as many statements as 1", async () => {
  const count = async (size: number) => {
    const { id: venueId } = await user.venue();
    const inputs = times(size, (index) =>
      eventInput({ venueId, startsAt: at(index), endsAt: at(index + 1), tags: times(10, () => unique()) }),
    );
    return statementsFor(print(op.CreateEventsDocument), { inputs });
  };
  expect(await count(100)).toBe(await count(1));
});

test("a page of 20 takes as many statements as a page of 1, however deep", async () => {
  for (let index = 0; index < 20; index++) {
    const { id } = await user.event({ startsAt: PAST.startsAt, venueId: (await user.venue()).id });
    await user.register(id, people(2));
    await user.get(op.CreateReviewDocument, { input: { eventId: id, score: 1 } });
  }
  const query = `query ($first: Int!) { events(first: $first) { nodes {
    tags venue { name } organizers { name } invites { nodes { code } } reviews { nodes { authorName } }
    registrations { nodes { attendee { name } event { slug } } }
  } } }`;
  expect(await statementsFor(query, { first: 20 })).toBe(await statementsFor(query, { first: 1 }));
});
