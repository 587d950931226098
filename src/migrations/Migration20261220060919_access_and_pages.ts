import { Migration } from '@mikro-orm/migrations';

const NIL = `'00000000-0000-0000-0000-000000000000'::uuid`;

/** Lists the events `e`: for everybody or for each organizer, with no tag and with each of theirs. */
const LIST_EVENTS = `
  insert into "event_listing" ("viewer_id", "tag_id", "starts_at", "event_id")
  select viewer.id, tag.id, e."starts_at", e."id"
  from "event" e,
    lateral (
      select ${NIL} where e."status" <> 'DRAFT' and not e."cancelled_as_draft"
      union all
      select "account_id" from "event_organizers"
      where "event_id" = e."id" and (e."status" = 'DRAFT' or e."cancelled_as_draft")
    ) viewer (id),
    lateral (select ${NIL} union all select "tag_id" from "event_tag" where "event_id" = e."id") tag (id)`;

export class Migration20261220060919_access_and_pages extends Migration {

  override async up(): Promise<void> {
    // Nothing tells which of the cancelled events were drafts, so they all stay public.
    this.addSql(`alter table "event" add column "cancelled_as_draft" boolean not null default false;`);
    this.addSql(`drop index "event_starts_at_id_index";`);
    this.addSql(`drop index "event_venue_id_index";`);
    this.addSql(`create index "event_venue_id_starts_at_id_index" on "event" ("venue_id", "starts_at", "id");`);

    this.addSql(`alter table "registration" add column "account_id" uuid, add column "name" text;`);
    this.addSql(`update "registration" r set "account_id" = a."account_id", "name" = a."name" from "attendee" a where a."id" = r."attendee_id";`);
    this.addSql(`alter table "registration" alter column "account_id" set not null, alter column "name" set not null;`);
    this.addSql(`alter table "registration" add constraint "registration_account_id_foreign" foreign key ("account_id") references "account" ("id") on update cascade on delete cascade;`);
    this.addSql(`create index "registration_account_id_created_at_id_index" on "registration" ("account_id", "created_at", "id");`);
    this.addSql(`alter table "registration" add constraint "registration_name_max_length_fc1a6bdf" check (char_length("name") <= 100);`);
    this.addSql(`alter table "registration" add constraint "registration_name_not_blank_fc3ae4c7" check (btrim("name", E' \\t\\n\\r') <> '');`);
    this.addSql(`
      create function "registration_defaults"() returns trigger language plpgsql set search_path from current as $body$
      begin
        select a."account_id", coalesce(new."name", a."name") into new."account_id", new."name"
        from "attendee" a where a."id" = new."attendee_id";
        return new;
      end $body$;`);
    this.addSql(`create trigger "registration_defaults" before insert on "registration" for each row when (new."account_id" is null or new."name" is null) execute function "registration_defaults"();`);

    this.addSql(`create table "event_listing" ("viewer_id" uuid not null, "tag_id" uuid not null, "starts_at" timestamptz(3) not null, "event_id" uuid not null);`);
    this.addSql(`${LIST_EVENTS};`);
    this.addSql(`alter table "event_listing" add constraint "event_listing_pkey" primary key ("viewer_id", "tag_id", "starts_at", "event_id");`);
    this.addSql(`create index "event_listing_event_id_index" on "event_listing" ("event_id");`);
    this.addSql(`alter table "event_listing" add constraint "event_listing_event_id_foreign" foreign key ("event_id") references "event" ("id") on update cascade on delete cascade;`);
    this.addSql(`analyze "event_listing", "registration";`);
    this.addSql(`
      create function "event_listing_refresh"() returns trigger language plpgsql set search_path from current as $body$
      declare
        ids uuid[];
      begin
        if tg_level = 'ROW' then ids := array[new."id"];
        elsif tg_op = 'INSERT' then ids := array(select "event_id" from added);
        elsif tg_op = 'DELETE' then ids := array(select "event_id" from removed);
        else ids := array(select "event_id" from added union select "event_id" from removed);
        end if;
        perform from "event" where "id" = any(ids) order by "id" for no key update;
        delete from "event_listing" where "event_id" = any(ids);
        ${LIST_EVENTS} where e."id" = any(ids);
        return null;
      end $body$;`);
    this.addSql(`create trigger "event_listing_update" after update of "starts_at", "status", "cancelled_as_draft" on "event" for each row execute function "event_listing_refresh"();`);
    // A new event is listed when its first organizer is inserted, which no commit can be without.
    for (const table of ["event_organizers", "event_tag"]) {
      this.addSql(`create trigger "event_listing_insert" after insert on "${table}" referencing new table as added for each statement execute function "event_listing_refresh"();`);
      this.addSql(`create trigger "event_listing_delete" after delete on "${table}" referencing old table as removed for each statement execute function "event_listing_refresh"();`);
      this.addSql(`create trigger "event_listing_update" after update on "${table}" referencing old table as removed new table as added for each statement execute function "event_listing_refresh"();`);
    }
  }

  override async down(): Promise<void> {
    this.addSql(`drop function "event_listing_refresh"() cascade;`);
    this.addSql(`drop table "event_listing";`);

    this.addSql(`drop function "registration_defaults"() cascade;`);
    this.addSql(`alter table "registration" drop column "account_id", drop column "name";`);

    this.addSql(`drop index "event_venue_id_starts_at_id_index";`);
    this.addSql(`create index "event_starts_at_id_index" on "event" ("starts_at", "id");`);
    this.addSql(`create index "event_venue_id_index" on "event" ("venue_id");`);
    this.addSql(`alter table "event" drop column "cancelled_as_draft";`);
  }

}
