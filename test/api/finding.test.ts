import { expect, test } from "vitest";
import { at, op, startApi, type Client } from "../support/api.js";
import { value } from "../support/http.js";

const api = await startApi();
const [host, other] = [await api.user(), await api.user()];
const EVENTS = {
  "Café Straße": { startsAt: at(0), endsAt: at(10), tags: ["food"] },
  "İZMİR'de Çay": { startsAt: at(1), endsAt: at(2) },
  "東京の夜: Łódź": { startsAt: at(5), endsAt: at(6), status: "DRAFT", tags: ["food"] },
  "ΟΔΟΣ 100% café رِحْلَة שַׁיִט": { startsAt: at(7), endsAt: at(8) },
};
const ids: string[] = [];
for (const [title, fields] of Object.entries(EVENTS)) ids.push((await host.event({ title, ...fields })).id);
await host.update(ids[3] ?? "", { status: "CANCELLED" });
ids.push((await other.event({ title: "Cafe", startsAt: at(9), endsAt: at(10) })).id);

/** The events' places in `ids`, read one to a page. */
async function found(client: Client, filter: object, own = false) {
  const places = [];
  for (let after: string | null | undefined, more = true; more;) {
    const variables = { filter, after, first: 1 };
    const { nodes, pageInfo } = own
      ? (await client.get(op.MyEventsDocument, variables)).events
      : await client.get(op.EventsDocument, variables);
    places.push(...nodes.map(({ id }) => ids.indexOf(id)));
    [after, more] = [pageInfo.endCursor, pageInfo.hasNextPage];
  }
  return places;
}

test.each<[object, number[]]>([
  [{}, [0, 1, 2, 3, 4]],
  [{ statuses: [] }, [0, 1, 2, 3, 4]],
  [{ statuses: ["DRAFT", "CANCELLED", "DRAFT"] }, [2, 3]],
  [{ endsAfter: at(2) }, [0, 2, 3, 4]],
  [{ endsAfter: at(5), statuses: ["PUBLISHED"], to: at(9) }, [0]],
  [{ endsAfter: at(5.5), tags: ["food"], from: at(1) }, [2]],
  [{ text: "CAFE" }, [0, 3, 4]],
  [{ text: "strasse, cafe\u0301" }, [0]],
  [{ text: "izmir cay" }, [1]],
  [{ text: "lodz 東京" }, [2]],
  [{ text: "京東" }, []],
  [{ text: "οδός" }, [3]],
  [{ text: "رحلة שיט" }, [3]],
  [{ text: "caf" }, []],
  [{ text: "%" }, []],
  [{ text: " " }, [0, 1, 2, 3, 4]],
  [{ text: "cafe", tags: ["food"], endsAfter: at(9) }, [0]],
])("the filter %j", async (filter, expected) => {
  expect(await found(host, filter)).toEqual(expected);
  expect(await found(api.stranger, filter)).toEqual(expected.filter((place) => place !== 2));
  expect(await found(host, filter, true)).toEqual(expected.filter((place) => place !== 4));
});

test("an account's registrations can be those of one event", async () => {
  const [first] = value(await other.register(ids[0] ?? ""));
  await other.register(ids[1] ?? "");
  const own = async (eventId: unknown) =>
    (await other.get(op.MyRegistrationsDocument, { eventId })).registrations.nodes;
  expect([await own(ids[0]), await own("nonsense"), (await own(null)).length]).toMatchObject([
    [{ id: first?.id }],
    [],
    2,
  ]);
});

test("an edge's cursor leads to the next edge", async () => {
  const page = async (after?: string) =>
    value(
      await host.send<{ events: { edges: { cursor: string; node: { id: string } }[]; pageInfo: object } }>(
        `query ($after: String) { events(first: 2, after: $after) {
          edges { cursor node { id } } pageInfo { hasNextPage hasPreviousPage startCursor endCursor } } }`,
        { after },
      ),
    );
  const first = await page();
  const [one, two] = first.edges;
  expect(first.pageInfo).toEqual({
    hasNextPage: true,
    hasPreviousPage: false,
    startCursor: one?.cursor,
    endCursor: two?.cursor,
  });
  expect(await page(one?.cursor)).toMatchObject({
    edges: [two, { node: { id: ids[2] } }],
    pageInfo: { hasPreviousPage: true },
  });
});
