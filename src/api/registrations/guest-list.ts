import type { EntityManager } from "@mikro-orm/postgresql";
import { stringify } from "csv-stringify/sync";
import { NIL } from "uuid";
import { ROWS_PER_STATEMENT } from "../shared/batched.js";
import { RegistrationStatus } from "./registration.rules.js";

interface Guest {
  readonly id: string;
  readonly name: string;
  readonly email: string;
  readonly waits: boolean;
  readonly diet: string;
  readonly diet_other: string | null;
  readonly code: string | null;
  readonly created_at: string | Date;
  readonly checked_in_at: string | Date | null;
}

const HEADER = [
  "name",
  "email",
  "status",
  "diet",
  "dietOther",
  "inviteCode",
  "createdAt",
  "checkedInAt",
  "timeZone",
  "id",
];

// The mark has a spreadsheet read UTF-8, and an apostrophe keeps it from taking text for a formula.
const CSV = { record_delimiter: "windows", quoted_match: /[;\t\r\n]/, escape_formulas: true } as const;

/** Each status is a range of an index. One statement reads both, so that a group that is seated meanwhile comes once. */
const PAGE = `
  select r.id, r.name, coalesce(r.spelt_email, a.email) as email, r.group_id is not null as waits,
    array_to_string(r.diet, ' ') as diet, r.diet_other, i.code, r.created_at, r.checked_in_at
  from (
    select r.* from unnest(array[true, false]) status (is_confirmed), lateral (
      select * from registration where event_id = ? and (group_id is null) = status.is_confirmed and (created_at, id) > (?, ?)
      order by created_at, id limit ${ROWS_PER_STATEMENT}
    ) r order by r.created_at, r.id limit ${ROWS_PER_STATEMENT}
  ) r cross join lateral (select email from attendee where id = r.attendee_id limit 1) a left join invite i on i.id = r.invite_id
  order by r.created_at, r.id`;

/** An event's registrations as CSV, oldest first, in parts. It holds no connection while the reader is slow. */
export async function* guestList(
  em: EntityManager,
  eventId: string,
  timeZone: string,
): AsyncGenerator<string> {
  // Sweden writes a time as every spreadsheet reads it: 2030-12-31 18:00:00.
  const clock = new Intl.DateTimeFormat("sv-SE", { timeZone, dateStyle: "short", timeStyle: "medium" });
  const local = (time: string | Date | null): string => (time ? clock.format(new Date(time)) : "");
  let head = stringify([HEADER], { ...CSV, bom: true });
  for (let after: unknown[] | undefined = ["-infinity", NIL]; after; head = "") {
    const guests: Guest[] = await em.execute<Guest[]>(PAGE, [eventId, ...after]);
    const rows = guests.map(
      ({ id, name, email, waits, diet, diet_other, code, created_at, checked_in_at }) => {
        const status = waits ? RegistrationStatus.WAITING : RegistrationStatus.CONFIRMED;
        return [
          name,
          email,
          status,
          diet,
          diet_other,
          code,
          local(created_at),
          local(checked_in_at),
          timeZone,
          id,
        ];
      },
    );
    yield head + stringify(rows, CSV);
    const last = guests[ROWS_PER_STATEMENT - 1];
    after = last && [new Date(last.created_at), last.id];
  }
}
