import type { EntityManager } from "@mikro-orm/postgresql";
import { NIL } from "uuid";
import { columnsOf } from "../shared/columns.js";
import { startOf, toPage, type Page, type PageArgs, type PageOrder } from "../shared/page.js";
import { VISIBLE_EVENT } from "./event.access.js";
import { Event } from "./event.entity.js";
import type { EventFilter } from "./event.inputs.js";
import { EventStatus } from "./event.rules.js";
import { tagKey } from "./tag.entity.js";

export const BY_START: PageOrder<Event> = { column: "starts_at", of: (event) => event.startsAt };

/** SQL with `?` for each of its values. */
type Sql = readonly [text: string, ...values: unknown[]];

function joined(parts: readonly (Sql | false | null | undefined)[], separator: string): Sql {
  const present = parts.filter((part): part is Sql => Boolean(part));
  return [present.map(([text]) => text).join(separator), ...present.flatMap(([, ...values]) => values)];
}

function tagIds(tags: readonly string[]): Sql {
  return [
    `select id from tag where ${tagKey("name")} in (select ${tagKey("given")} from unnest(array[?]::text[]) given)`,
    tags,
  ];
}

function statusesOf({ statuses }: EventFilter): EventStatus[] {
  return statuses?.length ? [...new Set(statuses)] : Object.values(EventStatus);
}

/** The starts and ids of a page, merged from a page of `EventListing` for each viewer, tag and status. */
function fromListing(accountId: string | undefined, filter: EventFilter, { first, after }: PageArgs): Sql {
  const { tags, from, to, endsAfter } = filter;
  const earliest = from && endsAfter ? new Date(Math.max(+from, +endsAfter)) : (from ?? endsAfter);
  const [tagSql, ...tagValues] = tags?.length ? tagIds(tags) : ["select ?::uuid as id", NIL];
  return [
    `select l.* from unnest(array[?]::uuid[]) viewer (id), unnest(array[?]::text[]) wanted (status), (${tagSql}) tag, lateral (
       select starts_at, event_id from event_listing
       where viewer_id = viewer.id and tag_id = tag.id and status = wanted.status and (starts_at, event_id) > (?, ?) and starts_at < ?
       order by starts_at, event_id limit ?
     ) l`,
    accountId === undefined ? [NIL] : [NIL, accountId],
    statusesOf(filter),
    ...tagValues,
    ...startOf(after, earliest),
    to ?? "infinity",
    first + 1,
  ];
}

/** The same from the events themselves, of which `narrowing` must let an index find the few that may match. */
function fromEvents(narrowing: Sql, filter: EventFilter, { first, after }: PageArgs): Sql {
  const { tags, from, to, endsAfter, text } = filter;
  const [tagSql, ...tagValues] = tagIds(tags ?? []);
  const [where, ...values] = joined(
    [
      narrowing,
      ["(t.starts_at, t.id) > (?, ?) and t.status in (?)", ...startOf(after, from), statusesOf(filter)],
      to && ["t.starts_at < ?", to],
      endsAfter && ["t.ends_at > ?", endsAfter],
      text != null && ["title_words(t.title) @> title_words(?) and title_words(?) <> '{}'", text, text],
      Boolean(tags?.length) && [
        `exists (select from event_tag where event_id = t.id and tag_id in (${tagSql}))`,
        ...tagValues,
      ],
    ],
    " and ",
  );
  return [
    `(select t.starts_at, t.id as event_id from event t where ${where} order by 1, 2 limit ?)`,
    ...values,
    first + 1,
  ];
}

async function pageFrom(em: EntityManager, [found, ...values]: Sql, page: PageArgs): Promise<Page<Event>> {
  const rows = await em.execute(
    `select t.* from (select distinct * from (${found}) found order by 1, 2 limit ?) page,
       lateral (select ${columnsOf(em, Event)} from event t where t.id = page.event_id limit 1) t
     order by page.starts_at, page.event_id`,
    [...values, page.first + 1],
  );
  return toPage(
    rows.map((row) => em.map(Event, row)),
    page,
    BY_START,
  );
}

/** A page of the events that the account may see. */
export function searchEvents(
  em: EntityManager,
  accountId: string | undefined,
  filter: EventFilter,
  page: PageArgs,
): Promise<Page<Event>> {
  const { text, endsAfter } = filter;
  const visible: Sql = [VISIBLE_EVENT, accountId ?? null];
  if (text != null) return pageFrom(em, fromEvents(visible, filter, page), page);
  // The listing has those that start later. The others are running at that time.
  const running =
    endsAfter &&
    joined([["tstzrange(t.starts_at, t.ends_at) @> ?::timestamptz", endsAfter], visible], " and ");
  return pageFrom(
    em,
    joined(
      [fromListing(accountId, filter, page), running && fromEvents(running, filter, page)],
      " union all ",
    ),
    page,
  );
}

export function organizedEvents(
  em: EntityManager,
  accountId: string,
  filter: EventFilter,
  page: PageArgs,
): Promise<Page<Event>> {
  const own: Sql = ["t.id in (select event_id from event_organizers where account_id = ?)", accountId];
  return pageFrom(em, fromEvents(own, filter, page), page);
}
