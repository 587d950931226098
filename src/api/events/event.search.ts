import type { EntityManager } from "@mikro-orm/postgresql";
import { NIL } from "uuid";
import { columnsOf } from "../shared/columns.js";
import { startOf, toPage, type Page, type PageArgs, type PageOrder } from "../shared/page.js";
import { Event } from "./event.entity.js";
import type { EventFilter } from "./event.inputs.js";

export const BY_START: PageOrder<Event> = { column: "starts_at", of: (event) => event.startsAt };

/** A page of the events that the account may see. It merges a page of `EventListing` for each viewer and tag. */
export async function searchEvents(
  em: EntityManager,
  accountId: string | undefined,
  { tags, from, to }: EventFilter,
  { first, after }: PageArgs,
): Promise<Page<Event>> {
  const viewers = accountId === undefined ? [NIL] : [NIL, accountId];
  const [tagIds, tagParam] = tags?.length
    ? ["select id from tag where name in (?)", tags]
    : ["select ?::uuid as id", NIL];
  const rows = await em.execute(
    `select t.* from (
       select distinct l.starts_at, l.event_id
       from unnest(array[?]::uuid[]) viewer (id), (${tagIds}) tag, lateral (
         select starts_at, event_id from event_listing
         where viewer_id = viewer.id and tag_id = tag.id and (starts_at, event_id) > (?, ?) and starts_at < ?
         order by starts_at, event_id limit ?
       ) l
       order by l.starts_at, l.event_id limit ?
     ) page, lateral (select ${columnsOf(em, Event)} from event t where t.id = page.event_id limit 1) t
     order by page.starts_at, page.event_id`,
    [viewers, tagParam, ...startOf(after, from), to ?? "infinity", first + 1, first + 1],
  );
  return toPage(
    rows.map((row) => em.map(Event, row)),
    first,
    BY_START,
  );
}
