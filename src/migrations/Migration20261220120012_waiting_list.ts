import { Migration } from '@mikro-orm/migrations';
import { domainToASCII } from 'node:url';

const NIL = `'00000000-0000-0000-0000-000000000000'::uuid`;

/** Thai, Lao, Burmese, Khmer, kana and Han, which are written without spaces. */
const UNSPACED = String.raw`\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff\u3041-\u30fa\u30fc\u3400-\u9fff\U00020000-\U0003ffff`;

/** A text's words without case or accents. Where there are no spaces, each character and each pair is a word. */
const TITLE_WORDS = String.raw`
  create function "title_words"(title text) returns text[] language sql immutable strict parallel safe as $body$
    select array(
      select distinct word
      from normalize(regexp_replace(normalize(title, nfkd), '[\u0300-\u036f\u0591-\u05bd\u05bf\u05c1\u05c2\u05c7\u0640\u064b-\u065f\u0670]', '', 'g'), nfc) unaccented,
        translate(lower(upper(unaccented)), 'øłđıς', 'oldiσ') lowered,
        replace(replace(replace(lowered, 'ß', 'ss'), 'æ', 'ae'), 'œ', 'oe') folded,
        lateral (
          select regexp_split_to_table(folded, '[^[:alnum:]]|[${UNSPACED}]')
          union all
          select substr(run[1], place, size) from regexp_matches(folded, '[${UNSPACED}]+', 'g') run,
            generate_series(1, length(run[1])) place, generate_series(1, 2) size
        ) words (word)
      where word <> '')
  $body$;`;

/** The listing's trigger function, which fills the event's columns that are named. */
const listingRefresh = (columns: string): string => `
  create or replace function "event_listing_refresh"() returns trigger language plpgsql set search_path from current as $body$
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
    insert into "event_listing" ("viewer_id", "tag_id", "event_id", ${columns})
    select viewer.id, tag.id, e."id", ${columns}
    from "event" e,
      lateral (
        select ${NIL} where e."status" <> 'DRAFT' and not e."cancelled_as_draft"
        union all
        select "account_id" from "event_organizers"
        where "event_id" = e."id" and (e."status" = 'DRAFT' or e."cancelled_as_draft")
      ) viewer (id),
      lateral (select ${NIL} union all select "tag_id" from "event_tag" where "event_id" = e."id") tag (id)
    where e."id" = any(ids);
    return null;
  end $body$;`;

/**
 * Seats waiting groups, oldest first, passing over those that do not fit. The transaction holds the event's row.
 * Of each size only the oldest `free / size` can get seats, so the length of the list costs nothing.
 */
const SEAT_WAITING = `
  create function "event_seat_waiting"() returns trigger language plpgsql set search_path from current as $body$
  declare
    free int;
    candidate record;
    seated bigint[] := '{}';
  begin
    select "capacity" - "seats_taken" into free from "event"
    where "id" = new."id" and "waiting" > 0 and "status" = 'PUBLISHED'
      and least("ends_at", "registration_closes_at") > clock_timestamp();
    for candidate in
      select oldest.* from generate_series(1, least(coalesce(free, 0), 100)) wanted (size), lateral (
        select g."id", g."size" from "waiting_group" g
        where g."event_id" = new."id" and g."size" = any(array[wanted.size])
        order by g."size", g."id" limit free / wanted.size
      ) oldest order by oldest."id"
    loop
      continue when candidate."size" > free;
      seated := seated || candidate."id";
      free := free - candidate."size";
    end loop;
    if seated <> '{}' then
      update "registration" set "group_id" = null where "group_id" = any(seated);
    end if;
    delete from "waiting_group" where "event_id" = new."id" and "size" = 0;
    return null;
  end $body$;`;

export class Migration20261220120012_waiting_list extends Migration {

  override async up(): Promise<void> {
    this.addSql(`drop function event_attendees_count_fc98747e() cascade;`);
    this.addSql(`drop function event_attendees_capacity_fc419966() cascade;`);

    this.addSql(`create table "waiting_group" ("id" bigserial primary key, "event_id" uuid not null, "size" int not null default 0);`);
    this.addSql(`create index "waiting_group_event_id_size_id_index" on "waiting_group" ("event_id", "size", "id");`);
    this.addSql(`create index "waiting_group_event_id_id_index" on "waiting_group" ("event_id", "id");`);

    this.addSql(`alter table "waiting_group" add constraint "waiting_group_event_id_foreign" foreign key ("event_id") references "event" ("id") on update cascade on delete cascade;`);

    this.addSql(`alter table "account" add column "email_key" text null;`);
    await this.keyEmails();
    this.addSql(`alter table "account" add constraint "account_email_key_unique" unique ("email_key");`);

    this.addSql(`create index "tag_key_index" on "tag" (translate("name", chr(305) || chr(775), 'i'));`);

    this.addSql(`alter table "event" add column "waiting" int not null default 0, add column "review_count" int not null default 0, add column "score_sum" int not null default 0, add column "time_zone" text null, add column "registration_opens_at" timestamptz(3) null, add column "registration_closes_at" timestamptz(3) null;`);
    this.addSql(`create index "event_span_index" on "event" using gist (tstzrange("starts_at", "ends_at"));`);
    this.addSql(TITLE_WORDS);
    this.addSql(`create index "event_title_words_index" on "event" using gin (title_words("title"));`);

    this.addSql(`create index "review_author_id_index" on "review" ("author_id");`);

    this.addSql(`create index "event_organizers_account_id_index" on "event_organizers" ("account_id");`);

    this.addSql(`alter table "event_listing" drop constraint "event_listing_pkey";`);

    this.addSql(`alter table "event_listing" add column "status" text;`);
    this.addSql(`update "event_listing" l set "status" = e."status" from "event" e where e."id" = l."event_id";`);
    this.addSql(listingRefresh(`"status", "starts_at"`));
    this.addSql(`alter table "event_listing" add constraint "event_listing_pkey" primary key ("viewer_id", "tag_id", "status", "starts_at", "event_id");`);

    this.addSql(`drop index "registration_account_id_created_at_id_index";`);
    this.addSql(`drop index "registration_event_id_created_at_id_index";`);

    this.addSql(`alter table "registration" add column "group_id" bigint null, add column "checked_in_at" timestamptz(3) null;`);
    this.addSql(`alter table "registration" add constraint "registration_group_id_foreign" foreign key ("group_id") references "waiting_group" ("id") on update cascade on delete cascade;`);
    this.addSql(`create index "registration_group_index" on "registration" ("group_id") where "group_id" is not null;`);
    this.addSql(`create index "registration_account_event_page_index" on "registration" ("account_id", "event_id", ("group_id" is null), "created_at", "id");`);
    this.addSql(`create index "registration_account_page_index" on "registration" ("account_id", ("group_id" is null), "created_at", "id");`);
    this.addSql(`create index "registration_event_page_index" on "registration" ("event_id", ("group_id" is null), "created_at", "id");`);

    this.addSql(`alter table "event" add constraint "event_time_zone_max_length_fc7cb766" check (char_length("time_zone") <= 64);`);
    this.addSql(`alter table "event" add constraint "event_registration_closes_at_after_fc31d029" check ("registration_closes_at" > "registration_opens_at");`);
    this.addSql(`alter table "registration" add constraint "registration_not_allowed_fcb1e2ca" check (((("checked_in_at" is null) or ("group_id" is null))) is true);`);
    this.addSql(`create function "event_attendees_count879a34_count_fc3df05d"() returns trigger language plpgsql set search_path from current as \$body\$ begin case tg_argv[0] when 'insert' then update "event" o set "waiting" = o."waiting" + d.delta from (select owner, sum(step) as delta from (select "event_id" as owner, 1 as step from joined m where (m."group_id" is null) is not true) s group by owner having sum(step) <> 0) d where o."id" = d.owner; when 'delete' then update "event" o set "waiting" = o."waiting" + d.delta from (select owner, sum(step) as delta from (select "event_id" as owner, -1 as step from departed m where (m."group_id" is null) is not true) s group by owner having sum(step) <> 0) d where o."id" = d.owner; when 'update' then if exists (select owner, sum(step) as delta from (select "event_id" as owner, 1 as step from joined m where (m."group_id" is null) is not true union all select "event_id" as owner, -1 as step from departed m where (m."group_id" is null) is not true) s group by owner having sum(step) <> 0) then update "event" o set "waiting" = o."waiting" + d.delta from (select owner, sum(step) as delta from (select "event_id" as owner, 1 as step from joined m where (m."group_id" is null) is not true union all select "event_id" as owner, -1 as step from departed m where (m."group_id" is null) is not true) s group by owner having sum(step) <> 0) d where o."id" = d.owner; end if; when 'truncate' then update "event" set "waiting" = 0 where "waiting" <> 0; when 'start', 'rekey' then new."waiting" := 0; return new; when 'enter', 'leave' then perform set_config('fullclean.event_attendees_count879a34_count_fc3df05d', tg_argv[0], true); when 'protect' then if current_setting('fullclean.event_attendees_count879a34_count_fc3df05d', true) = 'enter' then new."waiting" := old."waiting"; return new; end if; raise generated_always using message = 'Event.waiting is kept by the database'; end case; return null; end \$body\$;`);
    this.addSql(`comment on function "event_attendees_count879a34_count_fc3df05d"() is 'lock table "registration" in share row exclusive mode; update "event" o set "waiting" = c.total from (select o."id" as owner, count(m."event_id") as total from "event" o left join "registration" m on m."event_id" = o."id" and (m."group_id" is null) is not true group by 1) c where c.owner = o."id" and o."waiting" <> c.total';`);
    this.addSql(`lock table "registration" in share row exclusive mode; update "event" o set "waiting" = c.total from (select o."id" as owner, count(m."event_id") as total from "event" o left join "registration" m on m."event_id" = o."id" and (m."group_id" is null) is not true group by 1) c where c.owner = o."id" and o."waiting" <> c.total;`);
    this.addSql(`create trigger "event_attendees_count879a34_count_insert_fc3df05d" after insert on "registration" referencing new table as joined for each statement execute function "event_attendees_count879a34_count_fc3df05d"('insert');`);
    this.addSql(`create trigger "event_attendees_count879a34_count_delete_fc3df05d" after delete on "registration" referencing old table as departed for each statement execute function "event_attendees_count879a34_count_fc3df05d"('delete');`);
    this.addSql(`create trigger "event_attendees_count879a34_count_update_fc3df05d" after update on "registration" referencing old table as departed new table as joined for each statement execute function "event_attendees_count879a34_count_fc3df05d"('update');`);
    this.addSql(`create trigger "event_attendees_count879a34_count_truncate_fc3df05d" after truncate on "registration" for each statement execute function "event_attendees_count879a34_count_fc3df05d"('truncate');`);
    this.addSql(`create trigger "event_attendees_count879a34_count_enter_fc3df05d" before insert on "event" for each statement execute function "event_attendees_count879a34_count_fc3df05d"('enter');`);
    this.addSql(`create trigger "event_attendees_count879a34_count_leave_fc3df05d" after insert on "event" for each statement execute function "event_attendees_count879a34_count_fc3df05d"('leave');`);
    this.addSql(`create trigger "event_attendees_count879a34_count_start_fc3df05d" before insert on "event" for each row when (new."waiting" is distinct from 0) execute function "event_attendees_count879a34_count_fc3df05d"('start');`);
    this.addSql(`create trigger "event_attendees_count879a34_count_rekey_fc3df05d" before update of "id" on "event" for each row when (new."id" <> old."id") execute function "event_attendees_count879a34_count_fc3df05d"('rekey');`);
    this.addSql(`create trigger "event_attendees_count879a34_count_protect_fc3df05d" before update of "waiting" on "event" for each row when (pg_trigger_depth() = 0 and new."waiting" is distinct from old."waiting") execute function "event_attendees_count879a34_count_fc3df05d"('protect');`);
    this.addSql(`create function "event_attendees_count879a34_capacity_fc1eda2b"() returns trigger language plpgsql set search_path from current as \$body\$ declare held record; begin /* event_attendees_count879a34_count_fc3df05d */ select o."id" as key, o."waiting" as count, 1000000 as max into held from "event" o where o."id" = new."id"; if held.count > held.max or held.count < 0 then raise check_violation using message = 'Event.attendees has too many or too few members', detail = json_build_object('key', held.key::text, 'count', held.count, 'max', held.max)::text, constraint = 'event_attendees_count879a34_capacity_fc1eda2b'; end if; return null; end \$body\$;`);
    this.addSql(`create constraint trigger "event_attendees_count879a34_capacity_bounds_fc1eda2b" after update on "event" deferrable initially deferred for each row when ((new."waiting" > 1000000 and (new."waiting" > old."waiting" or 1000000 is distinct from 1000000)) or (new."waiting" < 0 and new."waiting" < old."waiting")) execute function "event_attendees_count879a34_capacity_fc1eda2b"('bounds');`);
    this.addSql(`create function "event_attendees_counta9b30e_count_fc179931"() returns trigger language plpgsql set search_path from current as \$body\$ begin case tg_argv[0] when 'insert' then update "event" o set "seats_taken" = o."seats_taken" + d.delta from (select owner, sum(step) as delta from (select "event_id" as owner, 1 as step from joined m where (m."group_id" is null)) s group by owner having sum(step) <> 0) d where o."id" = d.owner; when 'delete' then update "event" o set "seats_taken" = o."seats_taken" + d.delta from (select owner, sum(step) as delta from (select "event_id" as owner, -1 as step from departed m where (m."group_id" is null)) s group by owner having sum(step) <> 0) d where o."id" = d.owner; when 'update' then if exists (select owner, sum(step) as delta from (select "event_id" as owner, 1 as step from joined m where (m."group_id" is null) union all select "event_id" as owner, -1 as step from departed m where (m."group_id" is null)) s group by owner having sum(step) <> 0) then update "event" o set "seats_taken" = o."seats_taken" + d.delta from (select owner, sum(step) as delta from (select "event_id" as owner, 1 as step from joined m where (m."group_id" is null) union all select "event_id" as owner, -1 as step from departed m where (m."group_id" is null)) s group by owner having sum(step) <> 0) d where o."id" = d.owner; end if; when 'truncate' then update "event" set "seats_taken" = 0 where "seats_taken" <> 0; when 'start', 'rekey' then new."seats_taken" := 0; return new; when 'enter', 'leave' then perform set_config('fullclean.event_attendees_counta9b30e_count_fc179931', tg_argv[0], true); when 'protect' then if current_setting('fullclean.event_attendees_counta9b30e_count_fc179931', true) = 'enter' then new."seats_taken" := old."seats_taken"; return new; end if; raise generated_always using message = 'Event.seatsTaken is kept by the database'; end case; return null; end \$body\$;`);
    this.addSql(`comment on function "event_attendees_counta9b30e_count_fc179931"() is 'lock table "registration" in share row exclusive mode; update "event" o set "seats_taken" = c.total from (select o."id" as owner, count(m."event_id") as total from "event" o left join "registration" m on m."event_id" = o."id" and (m."group_id" is null) group by 1) c where c.owner = o."id" and o."seats_taken" <> c.total';`);
    this.addSql(`lock table "registration" in share row exclusive mode; update "event" o set "seats_taken" = c.total from (select o."id" as owner, count(m."event_id") as total from "event" o left join "registration" m on m."event_id" = o."id" and (m."group_id" is null) group by 1) c where c.owner = o."id" and o."seats_taken" <> c.total;`);
    this.addSql(`create trigger "event_attendees_counta9b30e_count_insert_fc179931" after insert on "registration" referencing new table as joined for each statement execute function "event_attendees_counta9b30e_count_fc179931"('insert');`);
    this.addSql(`create trigger "event_attendees_counta9b30e_count_delete_fc179931" after delete on "registration" referencing old table as departed for each statement execute function "event_attendees_counta9b30e_count_fc179931"('delete');`);
    this.addSql(`create trigger "event_attendees_counta9b30e_count_update_fc179931" after update on "registration" referencing old table as departed new table as joined for each statement execute function "event_attendees_counta9b30e_count_fc179931"('update');`);
    this.addSql(`create trigger "event_attendees_counta9b30e_count_truncate_fc179931" after truncate on "registration" for each statement execute function "event_attendees_counta9b30e_count_fc179931"('truncate');`);
    this.addSql(`create trigger "event_attendees_counta9b30e_count_enter_fc179931" before insert on "event" for each statement execute function "event_attendees_counta9b30e_count_fc179931"('enter');`);
    this.addSql(`create trigger "event_attendees_counta9b30e_count_leave_fc179931" after insert on "event" for each statement execute function "event_attendees_counta9b30e_count_fc179931"('leave');`);
    this.addSql(`create trigger "event_attendees_counta9b30e_count_start_fc179931" before insert on "event" for each row when (new."seats_taken" is distinct from 0) execute function "event_attendees_counta9b30e_count_fc179931"('start');`);
    this.addSql(`create trigger "event_attendees_counta9b30e_count_rekey_fc179931" before update of "id" on "event" for each row when (new."id" <> old."id") execute function "event_attendees_counta9b30e_count_fc179931"('rekey');`);
    this.addSql(`create trigger "event_attendees_counta9b30e_count_protect_fc179931" before update of "seats_taken" on "event" for each row when (pg_trigger_depth() = 0 and new."seats_taken" is distinct from old."seats_taken") execute function "event_attendees_counta9b30e_count_fc179931"('protect');`);
    this.addSql(`create function "event_attendees_counta9b30e_capacity_fc4eb9d6"() returns trigger language plpgsql set search_path from current as \$body\$ declare held record; begin /* event_attendees_counta9b30e_count_fc179931 */ select o."id" as key, o."seats_taken" as count, o."capacity" as max into held from "event" o where o."id" = new."id"; if held.count > held.max or held.count < 0 then raise check_violation using message = 'Event.attendees has too many or too few members', detail = json_build_object('key', held.key::text, 'count', held.count, 'max', held.max)::text, constraint = 'event_attendees_counta9b30e_capacity_fc4eb9d6'; end if; return null; end \$body\$;`);
    this.addSql(`create constraint trigger "event_attendees_counta9b30e_capacity_bounds_fc4eb9d6" after update on "event" deferrable initially deferred for each row when ((new."seats_taken" > new."capacity" and (new."seats_taken" > old."seats_taken" or new."capacity" is distinct from old."capacity")) or (new."seats_taken" < 0 and new."seats_taken" < old."seats_taken")) execute function "event_attendees_counta9b30e_capacity_fc4eb9d6"('bounds');`);
    this.addSql(`create function "event_reviews_score_sum_count_fce91a44"() returns trigger language plpgsql set search_path from current as \$body\$ begin case tg_argv[0] when 'insert' then update "event" o set "score_sum" = o."score_sum" + d.delta from (select owner, sum(step) as delta from (select "event_id" as owner, coalesce(m."score", 0)::numeric as step from joined m) s group by owner having sum(step) <> 0) d where o."id" = d.owner; when 'delete' then update "event" o set "score_sum" = o."score_sum" + d.delta from (select owner, sum(step) as delta from (select "event_id" as owner, -coalesce(m."score", 0)::numeric as step from departed m) s group by owner having sum(step) <> 0) d where o."id" = d.owner; when 'update' then if exists (select owner, sum(step) as delta from (select "event_id" as owner, coalesce(m."score", 0)::numeric as step from joined m union all select "event_id" as owner, -coalesce(m."score", 0)::numeric as step from departed m) s group by owner having sum(step) <> 0) then update "event" o set "score_sum" = o."score_sum" + d.delta from (select owner, sum(step) as delta from (select "event_id" as owner, coalesce(m."score", 0)::numeric as step from joined m union all select "event_id" as owner, -coalesce(m."score", 0)::numeric as step from departed m) s group by owner having sum(step) <> 0) d where o."id" = d.owner; end if; when 'truncate' then update "event" set "score_sum" = 0 where "score_sum" <> 0; when 'start', 'rekey' then new."score_sum" := 0; return new; when 'enter', 'leave' then perform set_config('fullclean.event_reviews_score_sum_count_fce91a44', tg_argv[0], true); when 'protect' then if current_setting('fullclean.event_reviews_score_sum_count_fce91a44', true) = 'enter' then new."score_sum" := old."score_sum"; return new; end if; raise generated_always using message = 'Event.scoreSum is kept by the database'; end case; return null; end \$body\$;`);
    this.addSql(`comment on function "event_reviews_score_sum_count_fce91a44"() is 'lock table "review" in share row exclusive mode; update "event" o set "score_sum" = c.total from (select o."id" as owner, coalesce(sum(coalesce(m."score", 0)::numeric), 0) as total from "event" o left join "review" m on m."event_id" = o."id" group by 1) c where c.owner = o."id" and o."score_sum" <> c.total';`);
    this.addSql(`lock table "review" in share row exclusive mode; update "event" o set "score_sum" = c.total from (select o."id" as owner, coalesce(sum(coalesce(m."score", 0)::numeric), 0) as total from "event" o left join "review" m on m."event_id" = o."id" group by 1) c where c.owner = o."id" and o."score_sum" <> c.total;`);
    this.addSql(`create trigger "event_reviews_score_sum_count_insert_fce91a44" after insert on "review" referencing new table as joined for each statement execute function "event_reviews_score_sum_count_fce91a44"('insert');`);
    this.addSql(`create trigger "event_reviews_score_sum_count_delete_fce91a44" after delete on "review" referencing old table as departed for each statement execute function "event_reviews_score_sum_count_fce91a44"('delete');`);
    this.addSql(`create trigger "event_reviews_score_sum_count_update_fce91a44" after update on "review" referencing old table as departed new table as joined for each statement execute function "event_reviews_score_sum_count_fce91a44"('update');`);
    this.addSql(`create trigger "event_reviews_score_sum_count_truncate_fce91a44" after truncate on "review" for each statement execute function "event_reviews_score_sum_count_fce91a44"('truncate');`);
    this.addSql(`create trigger "event_reviews_score_sum_count_enter_fce91a44" before insert on "event" for each statement execute function "event_reviews_score_sum_count_fce91a44"('enter');`);
    this.addSql(`create trigger "event_reviews_score_sum_count_leave_fce91a44" after insert on "event" for each statement execute function "event_reviews_score_sum_count_fce91a44"('leave');`);
    this.addSql(`create trigger "event_reviews_score_sum_count_start_fce91a44" before insert on "event" for each row when (new."score_sum" is distinct from 0) execute function "event_reviews_score_sum_count_fce91a44"('start');`);
    this.addSql(`create trigger "event_reviews_score_sum_count_rekey_fce91a44" before update of "id" on "event" for each row when (new."id" <> old."id") execute function "event_reviews_score_sum_count_fce91a44"('rekey');`);
    this.addSql(`create trigger "event_reviews_score_sum_count_protect_fce91a44" before update of "score_sum" on "event" for each row when (pg_trigger_depth() = 0 and new."score_sum" is distinct from old."score_sum") execute function "event_reviews_score_sum_count_fce91a44"('protect');`);
    this.addSql(`create function "event_reviews_count_fcb0338e"() returns trigger language plpgsql set search_path from current as \$body\$ begin case tg_argv[0] when 'insert' then update "event" o set "review_count" = o."review_count" + d.delta from (select owner, sum(step) as delta from (select "event_id" as owner, 1 as step from joined m) s group by owner having sum(step) <> 0) d where o."id" = d.owner; when 'delete' then update "event" o set "review_count" = o."review_count" + d.delta from (select owner, sum(step) as delta from (select "event_id" as owner, -1 as step from departed m) s group by owner having sum(step) <> 0) d where o."id" = d.owner; when 'update' then if exists (select owner, sum(step) as delta from (select "event_id" as owner, 1 as step from joined m union all select "event_id" as owner, -1 as step from departed m) s group by owner having sum(step) <> 0) then update "event" o set "review_count" = o."review_count" + d.delta from (select owner, sum(step) as delta from (select "event_id" as owner, 1 as step from joined m union all select "event_id" as owner, -1 as step from departed m) s group by owner having sum(step) <> 0) d where o."id" = d.owner; end if; when 'truncate' then update "event" set "review_count" = 0 where "review_count" <> 0; when 'start', 'rekey' then new."review_count" := 0; return new; when 'enter', 'leave' then perform set_config('fullclean.event_reviews_count_fcb0338e', tg_argv[0], true); when 'protect' then if current_setting('fullclean.event_reviews_count_fcb0338e', true) = 'enter' then new."review_count" := old."review_count"; return new; end if; raise generated_always using message = 'Event.reviewCount is kept by the database'; end case; return null; end \$body\$;`);
    this.addSql(`comment on function "event_reviews_count_fcb0338e"() is 'lock table "review" in share row exclusive mode; update "event" o set "review_count" = c.total from (select o."id" as owner, count(m."event_id") as total from "event" o left join "review" m on m."event_id" = o."id" group by 1) c where c.owner = o."id" and o."review_count" <> c.total';`);
    this.addSql(`lock table "review" in share row exclusive mode; update "event" o set "review_count" = c.total from (select o."id" as owner, count(m."event_id") as total from "event" o left join "review" m on m."event_id" = o."id" group by 1) c where c.owner = o."id" and o."review_count" <> c.total;`);
    this.addSql(`create trigger "event_reviews_count_insert_fcb0338e" after insert on "review" referencing new table as joined for each statement execute function "event_reviews_count_fcb0338e"('insert');`);
    this.addSql(`create trigger "event_reviews_count_delete_fcb0338e" after delete on "review" referencing old table as departed for each statement execute function "event_reviews_count_fcb0338e"('delete');`);
    this.addSql(`create trigger "event_reviews_count_update_fcb0338e" after update on "review" referencing old table as departed new table as joined for each statement execute function "event_reviews_count_fcb0338e"('update');`);
    this.addSql(`create trigger "event_reviews_count_truncate_fcb0338e" after truncate on "review" for each statement execute function "event_reviews_count_fcb0338e"('truncate');`);
    this.addSql(`create trigger "event_reviews_count_enter_fcb0338e" before insert on "event" for each statement execute function "event_reviews_count_fcb0338e"('enter');`);
    this.addSql(`create trigger "event_reviews_count_leave_fcb0338e" after insert on "event" for each statement execute function "event_reviews_count_fcb0338e"('leave');`);
    this.addSql(`create trigger "event_reviews_count_start_fcb0338e" before insert on "event" for each row when (new."review_count" is distinct from 0) execute function "event_reviews_count_fcb0338e"('start');`);
    this.addSql(`create trigger "event_reviews_count_rekey_fcb0338e" before update of "id" on "event" for each row when (new."id" <> old."id") execute function "event_reviews_count_fcb0338e"('rekey');`);
    this.addSql(`create trigger "event_reviews_count_protect_fcb0338e" before update of "review_count" on "event" for each row when (pg_trigger_depth() = 0 and new."review_count" is distinct from old."review_count") execute function "event_reviews_count_fcb0338e"('protect');`);
    this.addSql(`create function "waiting_group_registrations_count_fc24d362"() returns trigger language plpgsql set search_path from current as \$body\$ begin case tg_argv[0] when 'insert' then update "waiting_group" o set "size" = o."size" + d.delta from (select owner, sum(step) as delta from (select "group_id" as owner, 1 as step from joined m) s group by owner having sum(step) <> 0) d where o."id" = d.owner; when 'delete' then update "waiting_group" o set "size" = o."size" + d.delta from (select owner, sum(step) as delta from (select "group_id" as owner, -1 as step from departed m) s group by owner having sum(step) <> 0) d where o."id" = d.owner; when 'update' then if exists (select owner, sum(step) as delta from (select "group_id" as owner, 1 as step from joined m union all select "group_id" as owner, -1 as step from departed m) s group by owner having sum(step) <> 0) then update "waiting_group" o set "size" = o."size" + d.delta from (select owner, sum(step) as delta from (select "group_id" as owner, 1 as step from joined m union all select "group_id" as owner, -1 as step from departed m) s group by owner having sum(step) <> 0) d where o."id" = d.owner; end if; when 'truncate' then update "waiting_group" set "size" = 0 where "size" <> 0; when 'start', 'rekey' then new."size" := 0; return new; when 'enter', 'leave' then perform set_config('fullclean.waiting_group_registrations_count_fc24d362', tg_argv[0], true); when 'protect' then if current_setting('fullclean.waiting_group_registrations_count_fc24d362', true) = 'enter' then new."size" := old."size"; return new; end if; raise generated_always using message = 'WaitingGroup.size is kept by the database'; end case; return null; end \$body\$;`);
    this.addSql(`comment on function "waiting_group_registrations_count_fc24d362"() is 'lock table "registration" in share row exclusive mode; update "waiting_group" o set "size" = c.total from (select o."id" as owner, count(m."group_id") as total from "waiting_group" o left join "registration" m on m."group_id" = o."id" group by 1) c where c.owner = o."id" and o."size" <> c.total';`);
    this.addSql(`lock table "registration" in share row exclusive mode; update "waiting_group" o set "size" = c.total from (select o."id" as owner, count(m."group_id") as total from "waiting_group" o left join "registration" m on m."group_id" = o."id" group by 1) c where c.owner = o."id" and o."size" <> c.total;`);
    this.addSql(`create trigger "waiting_group_registrations_count_insert_fc24d362" after insert on "registration" referencing new table as joined for each statement execute function "waiting_group_registrations_count_fc24d362"('insert');`);
    this.addSql(`create trigger "waiting_group_registrations_count_delete_fc24d362" after delete on "registration" referencing old table as departed for each statement execute function "waiting_group_registrations_count_fc24d362"('delete');`);
    this.addSql(`create trigger "waiting_group_registrations_count_update_fc24d362" after update on "registration" referencing old table as departed new table as joined for each statement execute function "waiting_group_registrations_count_fc24d362"('update');`);
    this.addSql(`create trigger "waiting_group_registrations_count_truncate_fc24d362" after truncate on "registration" for each statement execute function "waiting_group_registrations_count_fc24d362"('truncate');`);
    this.addSql(`create trigger "waiting_group_registrations_count_enter_fc24d362" before insert on "waiting_group" for each statement execute function "waiting_group_registrations_count_fc24d362"('enter');`);
    this.addSql(`create trigger "waiting_group_registrations_count_leave_fc24d362" after insert on "waiting_group" for each statement execute function "waiting_group_registrations_count_fc24d362"('leave');`);
    this.addSql(`create trigger "waiting_group_registrations_count_start_fc24d362" before insert on "waiting_group" for each row when (new."size" is distinct from 0) execute function "waiting_group_registrations_count_fc24d362"('start');`);
    this.addSql(`create trigger "waiting_group_registrations_count_rekey_fc24d362" before update of "id" on "waiting_group" for each row when (new."id" <> old."id") execute function "waiting_group_registrations_count_fc24d362"('rekey');`);
    this.addSql(`create trigger "waiting_group_registrations_count_protect_fc24d362" before update of "size" on "waiting_group" for each row when (pg_trigger_depth() = 0 and new."size" is distinct from old."size") execute function "waiting_group_registrations_count_fc24d362"('protect');`);
    this.addSql(`create function "waiting_group_registrations_capacity_fce4864c"() returns trigger language plpgsql set search_path from current as \$body\$ declare held record; begin /* waiting_group_registrations_count_fc24d362 */ select o."id" as key, o."size" as count, 100 as max into held from "waiting_group" o where o."id" = new."id"; if held.count > held.max or held.count < 0 then raise check_violation using message = 'WaitingGroup.registrations has too many or too few members', detail = json_build_object('key', held.key::text, 'count', held.count, 'max', held.max)::text, constraint = 'waiting_group_registrations_capacity_fce4864c'; end if; return null; end \$body\$;`);
    this.addSql(`create constraint trigger "waiting_group_registrations_capacity_bounds_fce4864c" after update on "waiting_group" deferrable initially deferred for each row when ((new."size" > 100 and (new."size" > old."size" or 100 is distinct from 100)) or (new."size" < 0 and new."size" < old."size")) execute function "waiting_group_registrations_capacity_fce4864c"('bounds');`);

    this.addSql(SEAT_WAITING);
    this.addSql(`create constraint trigger "event_seat_waiting" after update of "seats_taken", "waiting", "capacity", "status", "ends_at", "registration_closes_at" on "event" deferrable initially deferred for each row when (old."waiting" > 0 or new."waiting" > 0) execute function "event_seat_waiting"();`);
    this.addSql(`analyze "event", "event_listing", "registration", "tag";`);
  }

  /** Where both spellings of a domain have an account, the older gets the key. Each still signs in as it was typed. */
  private async keyEmails(): Promise<void> {
    const accounts = await this.execute(`select "id", "email" from "account" where "email" ~ '@[^@]*(xn--|[^ -~])[^@]*$' order by "created_at", "id"`);
    const keys = new Set<string>();
    for (const { id, email } of accounts as { id: string; email: string }[]) {
      const at = email.lastIndexOf('@') + 1;
      const domain = domainToASCII(email.slice(at));
      const key = email.slice(0, at) + domain;
      if (!domain || keys.has(key)) continue;
      keys.add(key);
      this.addSql(`update "account" set "email_key" = convert_from('\\x${Buffer.from(key).toString('hex')}', 'UTF8') where "id" = '${id}';`);
    }
  }

  override async down(): Promise<void> {
    this.addSql(`drop function "event_seat_waiting"() cascade;`);
    // The older format has no place for those who wait, and would give them all seats.
    this.addSql(`do $body$ begin if exists (select from "registration" where "group_id" is not null) then raise 'People are on waiting lists. Seat or cancel them first.'; end if; end $body$;`);
    this.addSql(listingRefresh(`"starts_at"`));
    this.addSql(`alter table "event" drop constraint "event_time_zone_max_length_fc7cb766";`);
    this.addSql(`alter table "event" drop constraint "event_registration_closes_at_after_fc31d029";`);
    this.addSql(`alter table "registration" drop constraint "registration_not_allowed_fcb1e2ca";`);
    this.addSql(`drop function "event_attendees_count879a34_count_fc3df05d"() cascade;`);
    this.addSql(`drop function "event_attendees_count879a34_capacity_fc1eda2b"() cascade;`);
    this.addSql(`drop function "event_attendees_counta9b30e_count_fc179931"() cascade;`);
    this.addSql(`drop function "event_attendees_counta9b30e_capacity_fc4eb9d6"() cascade;`);
    this.addSql(`drop function "event_reviews_score_sum_count_fce91a44"() cascade;`);
    this.addSql(`drop function "event_reviews_count_fcb0338e"() cascade;`);
    this.addSql(`drop function "waiting_group_registrations_count_fc24d362"() cascade;`);
    this.addSql(`drop function "waiting_group_registrations_capacity_fce4864c"() cascade;`);

    this.addSql(`alter table "registration" drop constraint "registration_group_id_foreign";`);

    this.addSql(`drop table if exists "waiting_group" cascade;`);

    this.addSql(`alter table "account" drop constraint "account_email_key_unique";`);
    this.addSql(`alter table "account" drop column "email_key";`);

    this.addSql(`drop index "event_span_index";`);
    this.addSql(`drop index "event_title_words_index";`);
    this.addSql(`drop function "title_words"(text);`);
    this.addSql(`alter table "event" drop column "waiting", drop column "review_count", drop column "score_sum", drop column "time_zone", drop column "registration_opens_at", drop column "registration_closes_at";`);

    this.addSql(`alter table "event_listing" drop constraint "event_listing_pkey";`);
    this.addSql(`alter table "event_listing" drop column "status";`);

    this.addSql(`alter table "event_listing" add constraint "event_listing_pkey" primary key ("viewer_id", "tag_id", "starts_at", "event_id");`);

    this.addSql(`drop index "event_organizers_account_id_index";`);

    this.addSql(`drop index "registration_group_index";`);
    this.addSql(`drop index "registration_account_event_page_index";`);
    this.addSql(`drop index "registration_account_page_index";`);
    this.addSql(`drop index "registration_event_page_index";`);
    this.addSql(`alter table "registration" drop column "group_id", drop column "checked_in_at";`);

    this.addSql(`create index "registration_account_id_created_at_id_index" on "registration" ("account_id", "created_at", "id");`);
    this.addSql(`create index "registration_event_id_created_at_id_index" on "registration" ("event_id", "created_at", "id");`);

    this.addSql(`drop index "review_author_id_index";`);

    this.addSql(`drop index "tag_key_index";`);

    this.addSql(`CREATE OR REPLACE FUNCTION event_attendees_count_fc98747e()  RETURNS trigger  LANGUAGE plpgsql  SET search_path FROM CURRENT AS \$function\$ begin case tg_argv[0] when 'insert' then update "event" o set "seats_taken" = o."seats_taken" + d.delta from (select owner, sum(step) as delta from (select "event_id" as owner, 1 as step from joined m) s group by owner having sum(step) <> 0) d where o."id" = d.owner; when 'delete' then update "event" o set "seats_taken" = o."seats_taken" + d.delta from (select owner, sum(step) as delta from (select "event_id" as owner, -1 as step from departed m) s group by owner having sum(step) <> 0) d where o."id" = d.owner; when 'update' then if exists (select owner, sum(step) as delta from (select "event_id" as owner, 1 as step from joined m union all select "event_id" as owner, -1 as step from departed m) s group by owner having sum(step) <> 0) then update "event" o set "seats_taken" = o."seats_taken" + d.delta from (select owner, sum(step) as delta from (select "event_id" as owner, 1 as step from joined m union all select "event_id" as owner, -1 as step from departed m) s group by owner having sum(step) <> 0) d where o."id" = d.owner; end if; when 'truncate' then update "event" set "seats_taken" = 0 where "seats_taken" <> 0; when 'start', 'rekey' then new."seats_taken" := 0; return new; when 'enter', 'leave' then perform set_config('fullclean.event_attendees_count_fc98747e', tg_argv[0], true); when 'protect' then if current_setting('fullclean.event_attendees_count_fc98747e', true) = 'enter' then new."seats_taken" := old."seats_taken"; return new; end if; raise generated_always using message = 'Event.seatsTaken is kept by the database'; end case; return null; end \$function\$;`);
    this.addSql(`comment on function event_attendees_count_fc98747e() is 'lock table "registration" in share row exclusive mode; update "event" o set "seats_taken" = c.total from (select o."id" as owner, count(m."event_id") as total from "event" o left join "registration" m on m."event_id" = o."id" group by 1) c where c.owner = o."id" and o."seats_taken" <> c.total';`);
    this.addSql(`lock table "registration" in share row exclusive mode; update "event" o set "seats_taken" = c.total from (select o."id" as owner, count(m."event_id") as total from "event" o left join "registration" m on m."event_id" = o."id" group by 1) c where c.owner = o."id" and o."seats_taken" <> c.total;`);
    this.addSql(`CREATE TRIGGER event_attendees_count_delete_fc98747e AFTER DELETE ON registration REFERENCING OLD TABLE AS departed FOR EACH STATEMENT EXECUTE FUNCTION event_attendees_count_fc98747e('delete');`);
    this.addSql(`CREATE TRIGGER event_attendees_count_enter_fc98747e BEFORE INSERT ON event FOR EACH STATEMENT EXECUTE FUNCTION event_attendees_count_fc98747e('enter');`);
    this.addSql(`CREATE TRIGGER event_attendees_count_insert_fc98747e AFTER INSERT ON registration REFERENCING NEW TABLE AS joined FOR EACH STATEMENT EXECUTE FUNCTION event_attendees_count_fc98747e('insert');`);
    this.addSql(`CREATE TRIGGER event_attendees_count_leave_fc98747e AFTER INSERT ON event FOR EACH STATEMENT EXECUTE FUNCTION event_attendees_count_fc98747e('leave');`);
    this.addSql(`CREATE TRIGGER event_attendees_count_protect_fc98747e BEFORE UPDATE OF seats_taken ON event FOR EACH ROW WHEN (((pg_trigger_depth() = 0) AND (new.seats_taken IS DISTINCT FROM old.seats_taken))) EXECUTE FUNCTION event_attendees_count_fc98747e('protect');`);
    this.addSql(`CREATE TRIGGER event_attendees_count_rekey_fc98747e BEFORE UPDATE OF id ON event FOR EACH ROW WHEN ((new.id <> old.id)) EXECUTE FUNCTION event_attendees_count_fc98747e('rekey');`);
    this.addSql(`CREATE TRIGGER event_attendees_count_start_fc98747e BEFORE INSERT ON event FOR EACH ROW WHEN ((new.seats_taken IS DISTINCT FROM 0)) EXECUTE FUNCTION event_attendees_count_fc98747e('start');`);
    this.addSql(`CREATE TRIGGER event_attendees_count_truncate_fc98747e AFTER TRUNCATE ON registration FOR EACH STATEMENT EXECUTE FUNCTION event_attendees_count_fc98747e('truncate');`);
    this.addSql(`CREATE TRIGGER event_attendees_count_update_fc98747e AFTER UPDATE ON registration REFERENCING OLD TABLE AS departed NEW TABLE AS joined FOR EACH STATEMENT EXECUTE FUNCTION event_attendees_count_fc98747e('update');`);
    this.addSql(`CREATE OR REPLACE FUNCTION event_attendees_capacity_fc419966()  RETURNS trigger  LANGUAGE plpgsql  SET search_path FROM CURRENT AS \$function\$ declare held record; begin /* event_attendees_count_fc98747e */ select o."id" as key, o."seats_taken" as count, o."capacity" as max into held from "event" o where o."id" = new."id"; if held.count > held.max or held.count < 0 then raise check_violation using message = 'Event.attendees has too many or too few members', detail = json_build_object('key', held.key::text, 'count', held.count, 'max', held.max)::text, constraint = 'event_attendees_capacity_fc419966'; end if; return null; end \$function\$;`);
    this.addSql(`CREATE CONSTRAINT TRIGGER event_attendees_capacity_bounds_fc419966 AFTER UPDATE ON event DEFERRABLE INITIALLY DEFERRED FOR EACH ROW WHEN ((((new.seats_taken > new.capacity) AND ((new.seats_taken > old.seats_taken) OR (new.capacity IS DISTINCT FROM old.capacity))) OR ((new.seats_taken < 0) AND (new.seats_taken < old.seats_taken)))) EXECUTE FUNCTION event_attendees_capacity_fc419966('bounds');`);
  }

}
