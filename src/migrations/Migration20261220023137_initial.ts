import { Migration } from '@mikro-orm/migrations';

export class Migration20261220023137_initial extends Migration {

  override async up(): Promise<void> {
    this.addSql(`create table "account" ("id" uuid not null default gen_random_uuid(), "created_at" timestamptz(3) not null default now(), "email" text not null, "name" text not null, "middle_name" text null, "phone" text null, "phone_type" text check ("phone_type" in ('MOBILE', 'HOME', 'WORK')) null, "password_hash" text not null, "api_keys_count" int not null default 0, constraint "account_pkey" primary key ("id"));`);

    this.addSql(`create table "api_key" ("id" uuid not null default gen_random_uuid(), "created_at" timestamptz(3) not null default now(), "account_id" uuid not null, "name" text not null, "secret_hash" text not null, constraint "api_key_pkey" primary key ("id"));`);
    this.addSql(`alter table "api_key" add constraint "api_key_secret_hash_unique" unique ("secret_hash");`);

    this.addSql(`create table "attendee" ("id" uuid not null default gen_random_uuid(), "created_at" timestamptz(3) not null default now(), "account_id" uuid not null, "name" text not null, "email" text not null, constraint "attendee_pkey" primary key ("id"));`);

    this.addSql(`create table "session" ("secret_hash" text not null, "expires_at" timestamptz not null, "account_id" uuid not null, constraint "session_pkey" primary key ("secret_hash"));`);
    this.addSql(`create index "session_account_id_index" on "session" ("account_id");`);

    this.addSql(`create table "sign_in_failure" ("subject" text not null, "count" int not null, "expires_at" timestamptz not null, constraint "sign_in_failure_pkey" primary key ("subject"));`);
    this.addSql(`create index "sign_in_failure_expires_at_index" on "sign_in_failure" ("expires_at");`);

    this.addSql(`create table "tag" ("id" uuid not null default gen_random_uuid(), "created_at" timestamptz(3) not null default now(), "name" text not null, constraint "tag_pkey" primary key ("id"));`);

    this.addSql(`create table "venue" ("id" uuid not null default gen_random_uuid(), "created_at" timestamptz(3) not null default now(), "owner_id" uuid not null, "name" text not null, "capacity" int not null, "address_street" text not null, "address_city" text not null, "address_country" text not null, "address_postal_code" text null, "website" text null, "latitude" double precision null, "longitude" double precision null, constraint "venue_pkey" primary key ("id"));`);
    this.addSql(`create index "venue_owner_id_created_at_id_index" on "venue" ("owner_id", "created_at", "id");`);

    this.addSql(`create table "event" ("id" uuid not null default gen_random_uuid(), "created_at" timestamptz(3) not null default now(), "slug" text not null, "title" text not null, "description" text null, "starts_at" timestamptz(3) not null, "ends_at" timestamptz(3) not null, "capacity" int not null, "seats_taken" int not null default 0, "invite_only" boolean not null default false, "status" text check ("status" in ('DRAFT', 'PUBLISHED', 'CANCELLED')) not null default 'DRAFT', "venue_id" uuid null, "organizers_count" int not null default 0, constraint "event_pkey" primary key ("id"));`);
    this.addSql(`create index "event_venue_id_index" on "event" ("venue_id");`);
    this.addSql(`create index "event_starts_at_id_index" on "event" ("starts_at", "id");`);

    this.addSql(`create table "review" ("id" uuid not null default gen_random_uuid(), "created_at" timestamptz(3) not null default now(), "event_id" uuid not null, "author_id" uuid not null, "score" int not null, "text" text null, constraint "review_pkey" primary key ("id"));`);
    this.addSql(`create index "review_event_id_created_at_id_index" on "review" ("event_id", "created_at", "id");`);

    this.addSql(`create table "invite" ("id" uuid not null default gen_random_uuid(), "created_at" timestamptz(3) not null default now(), "event_id" uuid not null, "code" text not null, "max_uses" int not null, "uses" int not null default 0, "expires_at" timestamptz null, constraint "invite_pkey" primary key ("id"));`);
    this.addSql(`create index "invite_event_id_created_at_id_index" on "invite" ("event_id", "created_at", "id");`);

    this.addSql(`create table "registration" ("id" uuid not null default gen_random_uuid(), "created_at" timestamptz(3) not null default now(), "event_id" uuid not null, "attendee_id" uuid not null, "invite_id" uuid null, "diet" text[] not null default '{}', "diet_other" text null, constraint "registration_pkey" primary key ("id"));`);
    this.addSql(`create index "registration_attendee_id_index" on "registration" ("attendee_id");`);
    this.addSql(`create index "registration_invite_id_index" on "registration" ("invite_id");`);
    this.addSql(`create index "registration_event_id_created_at_id_index" on "registration" ("event_id", "created_at", "id");`);

    this.addSql(`create table "event_tag" ("id" bigserial primary key, "event_id" uuid not null, "tag_id" uuid not null);`);
    this.addSql(`create index "event_tag_tag_id_index" on "event_tag" ("tag_id");`);
    this.addSql(`alter table "event_tag" add constraint "event_tag_event_id_tag_id_unique" unique ("event_id", "tag_id");`);

    this.addSql(`create table "event_organizers" ("event_id" uuid not null, "account_id" uuid not null, constraint "event_organizers_pkey" primary key ("event_id", "account_id"));`);

    this.addSql(`alter table "api_key" add constraint "api_key_account_id_foreign" foreign key ("account_id") references "account" ("id") on update cascade on delete cascade;`);

    this.addSql(`alter table "attendee" add constraint "attendee_account_id_foreign" foreign key ("account_id") references "account" ("id") on update cascade on delete cascade;`);

    this.addSql(`alter table "session" add constraint "session_account_id_foreign" foreign key ("account_id") references "account" ("id") on update cascade on delete cascade;`);

    this.addSql(`alter table "venue" add constraint "venue_owner_id_foreign" foreign key ("owner_id") references "account" ("id") on update cascade;`);

    this.addSql(`alter table "event" add constraint "event_venue_id_foreign" foreign key ("venue_id") references "venue" ("id") on update cascade on delete no action;`);

    this.addSql(`alter table "review" add constraint "review_event_id_foreign" foreign key ("event_id") references "event" ("id") on update cascade on delete cascade;`);
    this.addSql(`alter table "review" add constraint "review_author_id_foreign" foreign key ("author_id") references "account" ("id") on update cascade on delete cascade;`);

    this.addSql(`alter table "invite" add constraint "invite_event_id_foreign" foreign key ("event_id") references "event" ("id") on update cascade on delete cascade;`);

    this.addSql(`alter table "registration" add constraint "registration_event_id_foreign" foreign key ("event_id") references "event" ("id") on update cascade on delete cascade;`);
    this.addSql(`alter table "registration" add constraint "registration_attendee_id_foreign" foreign key ("attendee_id") references "attendee" ("id") on update cascade on delete cascade;`);
    this.addSql(`alter table "registration" add constraint "registration_invite_id_foreign" foreign key ("invite_id") references "invite" ("id") on update cascade on delete set null;`);

    this.addSql(`alter table "event_tag" add constraint "event_tag_event_id_foreign" foreign key ("event_id") references "event" ("id") on update cascade on delete cascade;`);
    this.addSql(`alter table "event_tag" add constraint "event_tag_tag_id_foreign" foreign key ("tag_id") references "tag" ("id") on update cascade on delete cascade;`);

    this.addSql(`alter table "event_organizers" add constraint "event_organizers_event_id_foreign" foreign key ("event_id") references "event" ("id") on update cascade on delete cascade;`);
    this.addSql(`alter table "event_organizers" add constraint "event_organizers_account_id_foreign" foreign key ("account_id") references "account" ("id") on update cascade on delete cascade;`);

    this.addSql(`alter table "account" add constraint "account_email_max_length_fc676ae5" check (char_length("email") <= 254);`);
    this.addSql(`alter table "account" add constraint "account_email_format_fc629086" check ("email" like '_%@_%');`);
    this.addSql(`alter table "account" add constraint "account_name_max_length_fc684167" check (char_length("name") <= 100);`);
    this.addSql(`alter table "account" add constraint "account_name_not_blank_fc2eaa24" check (btrim("name", E' \\t\\n\\r') <> '');`);
    this.addSql(`alter table "account" add constraint "account_middle_name_max_length_fc7e35ae" check (char_length("middle_name") <= 100);`);
    this.addSql(`alter table "account" add constraint "account_phone_pattern_fc3a3038" check ("phone" ~ E'^\\\\+[1-9][0-9]{1,14}\$');`);
    this.addSql(`alter table "account" add constraint "account_phone_type_required_fc5c641d" check ("phone_type" is not null or ("phone" ~ '[!-~]') is not true);`);
    this.addSql(`alter table "api_key" add constraint "api_key_name_max_length_fc0be907" check (char_length("name") <= 100);`);
    this.addSql(`alter table "api_key" add constraint "api_key_name_not_blank_fc1d874a" check (btrim("name", E' \\t\\n\\r') <> '');`);
    this.addSql(`alter table "attendee" add constraint "attendee_name_max_length_fcc279e9" check (char_length("name") <= 100);`);
    this.addSql(`alter table "attendee" add constraint "attendee_name_not_blank_fcf82931" check (btrim("name", E' \\t\\n\\r') <> '');`);
    this.addSql(`alter table "attendee" add constraint "attendee_email_max_length_fc7a2867" check (char_length("email") <= 254);`);
    this.addSql(`alter table "attendee" add constraint "attendee_email_format_fc29a6e9" check ("email" like '_%@_%');`);
    this.addSql(`alter table "event" add constraint "event_slug_min_length_fc3b8975" check (char_length("slug") >= 3);`);
    this.addSql(`alter table "event" add constraint "event_slug_max_length_fcbe32a5" check (char_length("slug") <= 60);`);
    this.addSql(`alter table "event" add constraint "event_slug_pattern_fc75d34f" check ("slug" ~ '^[a-z0-9]+(?:-[a-z0-9]+)*\$');`);
    this.addSql(`alter table "event" add constraint "event_title_max_length_fc9063b8" check (char_length("title") <= 120);`);
    this.addSql(`alter table "event" add constraint "event_title_not_blank_fca8a4fb" check (btrim("title", E' \\t\\n\\r') <> '');`);
    this.addSql(`alter table "event" add constraint "event_description_max_length_fcfdbf97" check (char_length("description") <= 5000);`);
    this.addSql(`alter table "event" add constraint "event_ends_at_after_fc39be34" check ("ends_at" > "starts_at");`);
    this.addSql(`alter table "event" add constraint "event_capacity_min_fccd7615" check ("capacity" >= 1);`);
    this.addSql(`alter table "event" add constraint "event_capacity_max_fc67931e" check ("capacity" <= 1000000);`);
    this.addSql(`alter table "invite" add constraint "invite_code_min_length_fc9dd917" check (char_length("code") >= 4);`);
    this.addSql(`alter table "invite" add constraint "invite_code_max_length_fcbf75e3" check (char_length("code") <= 32);`);
    this.addSql(`alter table "invite" add constraint "invite_code_pattern_fc244a49" check ("code" ~ '^[A-Z0-9]+\$');`);
    this.addSql(`alter table "invite" add constraint "invite_max_uses_min_fc74f75b" check ("max_uses" >= 1);`);
    this.addSql(`alter table "invite" add constraint "invite_max_uses_max_fc420055" check ("max_uses" <= 1000000);`);
    this.addSql(`alter table "registration" add constraint "registration_diet_other_max_length_fc176bdd" check (char_length("diet_other") <= 200);`);
    this.addSql(`alter table "registration" add constraint "registration_diet_other_required_fc7368fe" check ("diet_other" is not null or ('OTHER' = any("diet")) is not true);`);
    this.addSql(`alter table "review" add constraint "review_score_min_fc8afce1" check ("score" >= 1);`);
    this.addSql(`alter table "review" add constraint "review_score_max_fcce3a1a" check ("score" <= 5);`);
    this.addSql(`alter table "review" add constraint "review_text_max_length_fc777c58" check (char_length("text") <= 2000);`);
    this.addSql(`alter table "tag" add constraint "tag_name_max_length_fcef2ccd" check (char_length("name") <= 30);`);
    this.addSql(`alter table "tag" add constraint "tag_name_not_blank_fc0986b6" check (btrim("name", E' \\t\\n\\r') <> '');`);
    this.addSql(`alter table "venue" add constraint "venue_name_max_length_fc25595d" check (char_length("name") <= 100);`);
    this.addSql(`alter table "venue" add constraint "venue_name_not_blank_fcfc31d6" check (btrim("name", E' \\t\\n\\r') <> '');`);
    this.addSql(`alter table "venue" add constraint "venue_capacity_min_fc3fc3bc" check ("capacity" >= 1);`);
    this.addSql(`alter table "venue" add constraint "venue_capacity_max_fc056606" check ("capacity" <= 1000000);`);
    this.addSql(`alter table "venue" add constraint "venue_address_street_max_length_fccbce15" check (char_length("address_street") <= 200);`);
    this.addSql(`alter table "venue" add constraint "venue_address_street_not_blank_fc9164fc" check (btrim("address_street", E' \\t\\n\\r') <> '');`);
    this.addSql(`alter table "venue" add constraint "venue_address_city_max_length_fc12adc5" check (char_length("address_city") <= 100);`);
    this.addSql(`alter table "venue" add constraint "venue_address_city_not_blank_fc7db7e5" check (btrim("address_city", E' \\t\\n\\r') <> '');`);
    this.addSql(`alter table "venue" add constraint "venue_address_postal_code_max_length_fc800e15" check (char_length("address_postal_code") <= 20);`);
    this.addSql(`alter table "venue" add constraint "venue_website_max_length_fc3084c9" check (char_length("website") <= 2000);`);
    this.addSql(`alter table "venue" add constraint "venue_website_format_fc387f11" check ("website" ~* '^https?://.');`);
    this.addSql(`alter table "venue" add constraint "venue_latitude_min_fc585aa1" check ("latitude" >= -90);`);
    this.addSql(`alter table "venue" add constraint "venue_latitude_max_fc729762" check ("latitude" <= 90);`);
    this.addSql(`alter table "venue" add constraint "venue_latitude_required_fc9952ee" check ("latitude" is not null or ("longitude" is not null) is not true);`);
    this.addSql(`alter table "venue" add constraint "venue_longitude_min_fc5c96f7" check ("longitude" >= -180);`);
    this.addSql(`alter table "venue" add constraint "venue_longitude_max_fc53b6e8" check ("longitude" <= 180);`);
    this.addSql(`alter table "venue" add constraint "venue_longitude_required_fc766256" check ("longitude" is not null or ("latitude" is not null) is not true);`);
    this.addSql(`create function "event_slug_create_only_fcba4f2e"() returns trigger language plpgsql as \$body\$ begin raise check_violation using message = 'Event.slug cannot be changed', detail = '', constraint = 'event_slug_create_only_fcba4f2e'; end \$body\$;`);
    this.addSql(`create trigger "event_slug_create_only_guard_fcba4f2e" before update on "event" for each row when (old."slug" is distinct from new."slug") execute function "event_slug_create_only_fcba4f2e"('guard');`);
    this.addSql(`create unique index "account_email_unique_fc1887d8" on "account" ("email");`);
    this.addSql(`create unique index "api_key_name_unique_fc10a415" on "api_key" ("account_id", lower("name"));`);
    this.addSql(`create unique index "attendee_email_unique_fcffc29d" on "attendee" ("account_id", "email");`);
    this.addSql(`create unique index "event_slug_unique_fc588688" on "event" ("slug");`);
    this.addSql(`create unique index "invite_code_unique_fc038bda" on "invite" ("event_id", "code");`);
    this.addSql(`create unique index "registration_attendee_unique_fcb86b28" on "registration" ("event_id", "attendee_id");`);
    this.addSql(`create unique index "review_event_unique_fcf9b995" on "review" ("author_id", "event_id");`);
    this.addSql(`create unique index "tag_name_unique_fcf99547" on "tag" ("name");`);
    this.addSql(`create unique index "venue_name_unique_fcc4bbdb" on "venue" ("owner_id", lower("name"));`);
    this.addSql(`create extension if not exists btree_gist;`);
    this.addSql(`alter table "event" add constraint "event_starts_at_overlap_fc1772d9" exclude using gist ("venue_id" with =, tstzrange("starts_at", "ends_at") with &&) where (("status" = 'CANCELLED') is not true);`);
    this.addSql(`create extension if not exists pg_trgm;`);
    this.addSql(`create index "venue_name_similar_fc17783a" on "venue" using gin ("name" gin_trgm_ops);`);
    this.addSql(`create function "account_api_keys_capacity_fc26a5d2"() returns trigger language plpgsql as \$body\$ declare held record; begin case tg_argv[0] when 'insert' then update "account" o set "api_keys_count" = o."api_keys_count" + d.delta from (select owner, sum(step) as delta from (select "account_id" as owner, 1 as step from joined) s group by owner having sum(step) <> 0) d where o."id" = d.owner; when 'delete' then update "account" o set "api_keys_count" = o."api_keys_count" + d.delta from (select owner, sum(step) as delta from (select "account_id" as owner, -1 as step from departed) s group by owner having sum(step) <> 0) d where o."id" = d.owner; when 'update' then update "account" o set "api_keys_count" = o."api_keys_count" + d.delta from (select owner, sum(step) as delta from (select "account_id" as owner, 1 as step from joined union all select "account_id" as owner, -1 as step from departed) s group by owner having sum(step) <> 0) d where o."id" = d.owner; when 'truncate' then update "account" set "api_keys_count" = 0 where "api_keys_count" <> 0; when 'start', 'rekey' then new."api_keys_count" := 0; return new; when 'protect' then raise generated_always using message = 'Account.apiKeysCount is kept by the database'; else select o."id" as key, o."api_keys_count" as count, 20 as max into held from "account" o where o."id" = new."id"; if held.count > held.max or held.count < 0 then raise check_violation using message = 'Account.apiKeys has too many or too few members', detail = json_build_object('key', held.key::text, 'count', held.count, 'max', held.max)::text, constraint = 'account_api_keys_capacity_fc26a5d2'; end if; end case; return null; end \$body\$;`);
    this.addSql(`comment on function "account_api_keys_capacity_fc26a5d2"() is 'lock table "api_key" in share row exclusive mode; update "account" o set "api_keys_count" = (select count(*) from "api_key" m where m."account_id" = o."id")';`);
    this.addSql(`lock table "api_key" in share row exclusive mode; update "account" o set "api_keys_count" = (select count(*) from "api_key" m where m."account_id" = o."id");`);
    this.addSql(`create trigger "account_api_keys_capacity_insert_fc26a5d2" after insert on "api_key" referencing new table as joined for each statement execute function "account_api_keys_capacity_fc26a5d2"('insert');`);
    this.addSql(`create trigger "account_api_keys_capacity_delete_fc26a5d2" after delete on "api_key" referencing old table as departed for each statement execute function "account_api_keys_capacity_fc26a5d2"('delete');`);
    this.addSql(`create trigger "account_api_keys_capacity_update_fc26a5d2" after update on "api_key" referencing old table as departed new table as joined for each statement execute function "account_api_keys_capacity_fc26a5d2"('update');`);
    this.addSql(`create trigger "account_api_keys_capacity_truncate_fc26a5d2" after truncate on "api_key" for each statement execute function "account_api_keys_capacity_fc26a5d2"('truncate');`);
    this.addSql(`create trigger "account_api_keys_capacity_start_fc26a5d2" before insert on "account" for each row when (new."api_keys_count" is distinct from 0) execute function "account_api_keys_capacity_fc26a5d2"('start');`);
    this.addSql(`create trigger "account_api_keys_capacity_rekey_fc26a5d2" before update of "id" on "account" for each row when (new."id" <> old."id") execute function "account_api_keys_capacity_fc26a5d2"('rekey');`);
    this.addSql(`create trigger "account_api_keys_capacity_protect_fc26a5d2" before update of "api_keys_count" on "account" for each row when (pg_trigger_depth() = 0 and new."api_keys_count" is distinct from old."api_keys_count") execute function "account_api_keys_capacity_fc26a5d2"('protect');`);
    this.addSql(`create constraint trigger "account_api_keys_capacity_bounds_fc26a5d2" after update on "account" deferrable initially deferred for each row when ((new."api_keys_count" > 20 and (new."api_keys_count" > old."api_keys_count" or 20 is distinct from 20)) or (new."api_keys_count" < 0 and new."api_keys_count" < old."api_keys_count")) execute function "account_api_keys_capacity_fc26a5d2"('bounds');`);
    this.addSql(`create function "event_organizers_capacity_fc44204d"() returns trigger language plpgsql as \$body\$ declare held record; begin case tg_argv[0] when 'insert' then update "event" o set "organizers_count" = o."organizers_count" + d.delta from (select owner, sum(step) as delta from (select "event_id" as owner, 1 as step from joined) s group by owner having sum(step) <> 0) d where o."id" = d.owner; when 'delete' then update "event" o set "organizers_count" = o."organizers_count" + d.delta from (select owner, sum(step) as delta from (select "event_id" as owner, -1 as step from departed) s group by owner having sum(step) <> 0) d where o."id" = d.owner; when 'update' then update "event" o set "organizers_count" = o."organizers_count" + d.delta from (select owner, sum(step) as delta from (select "event_id" as owner, 1 as step from joined union all select "event_id" as owner, -1 as step from departed) s group by owner having sum(step) <> 0) d where o."id" = d.owner; when 'truncate' then update "event" set "organizers_count" = 0 where "organizers_count" <> 0; when 'start', 'rekey' then new."organizers_count" := 0; return new; when 'protect' then raise generated_always using message = 'Event.organizersCount is kept by the database'; else select o."id" as key, o."organizers_count" as count, 10 as max into held from "event" o where o."id" = new."id"; if held.count > held.max or held.count < 1 then raise check_violation using message = 'Event.organizers has too many or too few members', detail = json_build_object('key', held.key::text, 'count', held.count, 'max', held.max)::text, constraint = 'event_organizers_capacity_fc44204d'; end if; end case; return null; end \$body\$;`);
    this.addSql(`comment on function "event_organizers_capacity_fc44204d"() is 'lock table "event_organizers" in share row exclusive mode; update "event" o set "organizers_count" = (select count(*) from "event_organizers" m where m."event_id" = o."id")';`);
    this.addSql(`lock table "event_organizers" in share row exclusive mode; update "event" o set "organizers_count" = (select count(*) from "event_organizers" m where m."event_id" = o."id");`);
    this.addSql(`create trigger "event_organizers_capacity_insert_fc44204d" after insert on "event_organizers" referencing new table as joined for each statement execute function "event_organizers_capacity_fc44204d"('insert');`);
    this.addSql(`create trigger "event_organizers_capacity_delete_fc44204d" after delete on "event_organizers" referencing old table as departed for each statement execute function "event_organizers_capacity_fc44204d"('delete');`);
    this.addSql(`create trigger "event_organizers_capacity_update_fc44204d" after update on "event_organizers" referencing old table as departed new table as joined for each statement execute function "event_organizers_capacity_fc44204d"('update');`);
    this.addSql(`create trigger "event_organizers_capacity_truncate_fc44204d" after truncate on "event_organizers" for each statement execute function "event_organizers_capacity_fc44204d"('truncate');`);
    this.addSql(`create trigger "event_organizers_capacity_start_fc44204d" before insert on "event" for each row when (new."organizers_count" is distinct from 0) execute function "event_organizers_capacity_fc44204d"('start');`);
    this.addSql(`create trigger "event_organizers_capacity_rekey_fc44204d" before update of "id" on "event" for each row when (new."id" <> old."id") execute function "event_organizers_capacity_fc44204d"('rekey');`);
    this.addSql(`create trigger "event_organizers_capacity_protect_fc44204d" before update of "organizers_count" on "event" for each row when (pg_trigger_depth() = 0 and new."organizers_count" is distinct from old."organizers_count") execute function "event_organizers_capacity_fc44204d"('protect');`);
    this.addSql(`create constraint trigger "event_organizers_capacity_bounds_fc44204d" after update on "event" deferrable initially deferred for each row when ((new."organizers_count" > 10 and (new."organizers_count" > old."organizers_count" or 10 is distinct from 10)) or (new."organizers_count" < 1 and new."organizers_count" < old."organizers_count")) execute function "event_organizers_capacity_fc44204d"('bounds');`);
    this.addSql(`create constraint trigger "event_organizers_capacity_minimum_fc44204d" after insert on "event" deferrable initially deferred for each row when (true) execute function "event_organizers_capacity_fc44204d"('minimum');`);
    this.addSql(`create function "event_attendees_capacity_fc720414"() returns trigger language plpgsql as \$body\$ declare held record; begin case tg_argv[0] when 'insert' then update "event" o set "seats_taken" = o."seats_taken" + d.delta from (select owner, sum(step) as delta from (select "event_id" as owner, 1 as step from joined) s group by owner having sum(step) <> 0) d where o."id" = d.owner; when 'delete' then update "event" o set "seats_taken" = o."seats_taken" + d.delta from (select owner, sum(step) as delta from (select "event_id" as owner, -1 as step from departed) s group by owner having sum(step) <> 0) d where o."id" = d.owner; when 'update' then update "event" o set "seats_taken" = o."seats_taken" + d.delta from (select owner, sum(step) as delta from (select "event_id" as owner, 1 as step from joined union all select "event_id" as owner, -1 as step from departed) s group by owner having sum(step) <> 0) d where o."id" = d.owner; when 'truncate' then update "event" set "seats_taken" = 0 where "seats_taken" <> 0; when 'start', 'rekey' then new."seats_taken" := 0; return new; when 'protect' then raise generated_always using message = 'Event.seatsTaken is kept by the database'; else select o."id" as key, o."seats_taken" as count, o."capacity" as max into held from "event" o where o."id" = new."id"; if held.count > held.max or held.count < 0 then raise check_violation using message = 'Event.attendees has too many or too few members', detail = json_build_object('key', held.key::text, 'count', held.count, 'max', held.max)::text, constraint = 'event_attendees_capacity_fc720414'; end if; end case; return null; end \$body\$;`);
    this.addSql(`comment on function "event_attendees_capacity_fc720414"() is 'lock table "registration" in share row exclusive mode; update "event" o set "seats_taken" = (select count(*) from "registration" m where m."event_id" = o."id")';`);
    this.addSql(`lock table "registration" in share row exclusive mode; update "event" o set "seats_taken" = (select count(*) from "registration" m where m."event_id" = o."id");`);
    this.addSql(`create trigger "event_attendees_capacity_insert_fc720414" after insert on "registration" referencing new table as joined for each statement execute function "event_attendees_capacity_fc720414"('insert');`);
    this.addSql(`create trigger "event_attendees_capacity_delete_fc720414" after delete on "registration" referencing old table as departed for each statement execute function "event_attendees_capacity_fc720414"('delete');`);
    this.addSql(`create trigger "event_attendees_capacity_update_fc720414" after update on "registration" referencing old table as departed new table as joined for each statement execute function "event_attendees_capacity_fc720414"('update');`);
    this.addSql(`create trigger "event_attendees_capacity_truncate_fc720414" after truncate on "registration" for each statement execute function "event_attendees_capacity_fc720414"('truncate');`);
    this.addSql(`create trigger "event_attendees_capacity_start_fc720414" before insert on "event" for each row when (new."seats_taken" is distinct from 0) execute function "event_attendees_capacity_fc720414"('start');`);
    this.addSql(`create trigger "event_attendees_capacity_rekey_fc720414" before update of "id" on "event" for each row when (new."id" <> old."id") execute function "event_attendees_capacity_fc720414"('rekey');`);
    this.addSql(`create trigger "event_attendees_capacity_protect_fc720414" before update of "seats_taken" on "event" for each row when (pg_trigger_depth() = 0 and new."seats_taken" is distinct from old."seats_taken") execute function "event_attendees_capacity_fc720414"('protect');`);
    this.addSql(`create constraint trigger "event_attendees_capacity_bounds_fc720414" after update on "event" deferrable initially deferred for each row when ((new."seats_taken" > new."capacity" and (new."seats_taken" > old."seats_taken" or new."capacity" is distinct from old."capacity")) or (new."seats_taken" < 0 and new."seats_taken" < old."seats_taken")) execute function "event_attendees_capacity_fc720414"('bounds');`);
    this.addSql(`create function "invite_registrations_capacity_fc24f2c8"() returns trigger language plpgsql as \$body\$ declare held record; begin case tg_argv[0] when 'insert' then update "invite" o set "uses" = o."uses" + d.delta from (select owner, sum(step) as delta from (select "invite_id" as owner, 1 as step from joined) s group by owner having sum(step) <> 0) d where o."id" = d.owner; when 'delete' then update "invite" o set "uses" = o."uses" + d.delta from (select owner, sum(step) as delta from (select "invite_id" as owner, -1 as step from departed) s group by owner having sum(step) <> 0) d where o."id" = d.owner; when 'update' then update "invite" o set "uses" = o."uses" + d.delta from (select owner, sum(step) as delta from (select "invite_id" as owner, 1 as step from joined union all select "invite_id" as owner, -1 as step from departed) s group by owner having sum(step) <> 0) d where o."id" = d.owner; when 'truncate' then update "invite" set "uses" = 0 where "uses" <> 0; when 'start', 'rekey' then new."uses" := 0; return new; when 'protect' then raise generated_always using message = 'Invite.uses is kept by the database'; else select o."id" as key, o."uses" as count, o."max_uses" as max into held from "invite" o where o."id" = new."id"; if held.count > held.max or held.count < 0 then raise check_violation using message = 'Invite.registrations has too many or too few members', detail = json_build_object('key', held.key::text, 'count', held.count, 'max', held.max)::text, constraint = 'invite_registrations_capacity_fc24f2c8'; end if; end case; return null; end \$body\$;`);
    this.addSql(`comment on function "invite_registrations_capacity_fc24f2c8"() is 'lock table "registration" in share row exclusive mode; update "invite" o set "uses" = (select count(*) from "registration" m where m."invite_id" = o."id")';`);
    this.addSql(`lock table "registration" in share row exclusive mode; update "invite" o set "uses" = (select count(*) from "registration" m where m."invite_id" = o."id");`);
    this.addSql(`create trigger "invite_registrations_capacity_insert_fc24f2c8" after insert on "registration" referencing new table as joined for each statement execute function "invite_registrations_capacity_fc24f2c8"('insert');`);
    this.addSql(`create trigger "invite_registrations_capacity_delete_fc24f2c8" after delete on "registration" referencing old table as departed for each statement execute function "invite_registrations_capacity_fc24f2c8"('delete');`);
    this.addSql(`create trigger "invite_registrations_capacity_update_fc24f2c8" after update on "registration" referencing old table as departed new table as joined for each statement execute function "invite_registrations_capacity_fc24f2c8"('update');`);
    this.addSql(`create trigger "invite_registrations_capacity_truncate_fc24f2c8" after truncate on "registration" for each statement execute function "invite_registrations_capacity_fc24f2c8"('truncate');`);
    this.addSql(`create trigger "invite_registrations_capacity_start_fc24f2c8" before insert on "invite" for each row when (new."uses" is distinct from 0) execute function "invite_registrations_capacity_fc24f2c8"('start');`);
    this.addSql(`create trigger "invite_registrations_capacity_rekey_fc24f2c8" before update of "id" on "invite" for each row when (new."id" <> old."id") execute function "invite_registrations_capacity_fc24f2c8"('rekey');`);
    this.addSql(`create trigger "invite_registrations_capacity_protect_fc24f2c8" before update of "uses" on "invite" for each row when (pg_trigger_depth() = 0 and new."uses" is distinct from old."uses") execute function "invite_registrations_capacity_fc24f2c8"('protect');`);
    this.addSql(`create constraint trigger "invite_registrations_capacity_bounds_fc24f2c8" after update on "invite" deferrable initially deferred for each row when ((new."uses" > new."max_uses" and (new."uses" > old."uses" or new."max_uses" is distinct from old."max_uses")) or (new."uses" < 0 and new."uses" < old."uses")) execute function "invite_registrations_capacity_fc24f2c8"('bounds');`);
  }

  override async down(): Promise<void> {
    this.addSql(`alter table "account" drop constraint "account_email_max_length_fc676ae5";`);
    this.addSql(`alter table "account" drop constraint "account_email_format_fc629086";`);
    this.addSql(`alter table "account" drop constraint "account_name_max_length_fc684167";`);
    this.addSql(`alter table "account" drop constraint "account_name_not_blank_fc2eaa24";`);
    this.addSql(`alter table "account" drop constraint "account_middle_name_max_length_fc7e35ae";`);
    this.addSql(`alter table "account" drop constraint "account_phone_pattern_fc3a3038";`);
    this.addSql(`alter table "account" drop constraint "account_phone_type_required_fc5c641d";`);
    this.addSql(`alter table "api_key" drop constraint "api_key_name_max_length_fc0be907";`);
    this.addSql(`alter table "api_key" drop constraint "api_key_name_not_blank_fc1d874a";`);
    this.addSql(`alter table "attendee" drop constraint "attendee_name_max_length_fcc279e9";`);
    this.addSql(`alter table "attendee" drop constraint "attendee_name_not_blank_fcf82931";`);
    this.addSql(`alter table "attendee" drop constraint "attendee_email_max_length_fc7a2867";`);
    this.addSql(`alter table "attendee" drop constraint "attendee_email_format_fc29a6e9";`);
    this.addSql(`alter table "event" drop constraint "event_slug_min_length_fc3b8975";`);
    this.addSql(`alter table "event" drop constraint "event_slug_max_length_fcbe32a5";`);
    this.addSql(`alter table "event" drop constraint "event_slug_pattern_fc75d34f";`);
    this.addSql(`alter table "event" drop constraint "event_title_max_length_fc9063b8";`);
    this.addSql(`alter table "event" drop constraint "event_title_not_blank_fca8a4fb";`);
    this.addSql(`alter table "event" drop constraint "event_description_max_length_fcfdbf97";`);
    this.addSql(`alter table "event" drop constraint "event_ends_at_after_fc39be34";`);
    this.addSql(`alter table "event" drop constraint "event_capacity_min_fccd7615";`);
    this.addSql(`alter table "event" drop constraint "event_capacity_max_fc67931e";`);
    this.addSql(`alter table "invite" drop constraint "invite_code_min_length_fc9dd917";`);
    this.addSql(`alter table "invite" drop constraint "invite_code_max_length_fcbf75e3";`);
    this.addSql(`alter table "invite" drop constraint "invite_code_pattern_fc244a49";`);
    this.addSql(`alter table "invite" drop constraint "invite_max_uses_min_fc74f75b";`);
    this.addSql(`alter table "invite" drop constraint "invite_max_uses_max_fc420055";`);
    this.addSql(`alter table "registration" drop constraint "registration_diet_other_max_length_fc176bdd";`);
    this.addSql(`alter table "registration" drop constraint "registration_diet_other_required_fc7368fe";`);
    this.addSql(`alter table "review" drop constraint "review_score_min_fc8afce1";`);
    this.addSql(`alter table "review" drop constraint "review_score_max_fcce3a1a";`);
    this.addSql(`alter table "review" drop constraint "review_text_max_length_fc777c58";`);
    this.addSql(`alter table "tag" drop constraint "tag_name_max_length_fcef2ccd";`);
    this.addSql(`alter table "tag" drop constraint "tag_name_not_blank_fc0986b6";`);
    this.addSql(`alter table "venue" drop constraint "venue_name_max_length_fc25595d";`);
    this.addSql(`alter table "venue" drop constraint "venue_name_not_blank_fcfc31d6";`);
    this.addSql(`alter table "venue" drop constraint "venue_capacity_min_fc3fc3bc";`);
    this.addSql(`alter table "venue" drop constraint "venue_capacity_max_fc056606";`);
    this.addSql(`alter table "venue" drop constraint "venue_address_street_max_length_fccbce15";`);
    this.addSql(`alter table "venue" drop constraint "venue_address_street_not_blank_fc9164fc";`);
    this.addSql(`alter table "venue" drop constraint "venue_address_city_max_length_fc12adc5";`);
    this.addSql(`alter table "venue" drop constraint "venue_address_city_not_blank_fc7db7e5";`);
    this.addSql(`alter table "venue" drop constraint "venue_address_postal_code_max_length_fc800e15";`);
    this.addSql(`alter table "venue" drop constraint "venue_website_max_length_fc3084c9";`);
    this.addSql(`alter table "venue" drop constraint "venue_website_format_fc387f11";`);
    this.addSql(`alter table "venue" drop constraint "venue_latitude_min_fc585aa1";`);
    this.addSql(`alter table "venue" drop constraint "venue_latitude_max_fc729762";`);
    this.addSql(`alter table "venue" drop constraint "venue_latitude_required_fc9952ee";`);
    this.addSql(`alter table "venue" drop constraint "venue_longitude_min_fc5c96f7";`);
    this.addSql(`alter table "venue" drop constraint "venue_longitude_max_fc53b6e8";`);
    this.addSql(`alter table "venue" drop constraint "venue_longitude_required_fc766256";`);
    this.addSql(`drop function "event_slug_create_only_fcba4f2e"() cascade;`);
    this.addSql(`drop index "account_email_unique_fc1887d8";`);
    this.addSql(`drop index "api_key_name_unique_fc10a415";`);
    this.addSql(`drop index "attendee_email_unique_fcffc29d";`);
    this.addSql(`drop index "event_slug_unique_fc588688";`);
    this.addSql(`drop index "invite_code_unique_fc038bda";`);
    this.addSql(`drop index "registration_attendee_unique_fcb86b28";`);
    this.addSql(`drop index "review_event_unique_fcf9b995";`);
    this.addSql(`drop index "tag_name_unique_fcf99547";`);
    this.addSql(`drop index "venue_name_unique_fcc4bbdb";`);
    this.addSql(`alter table "event" drop constraint "event_starts_at_overlap_fc1772d9";`);
    this.addSql(`drop index "venue_name_similar_fc17783a";`);
    this.addSql(`drop function "account_api_keys_capacity_fc26a5d2"() cascade;`);
    this.addSql(`drop function "event_organizers_capacity_fc44204d"() cascade;`);
    this.addSql(`drop function "event_attendees_capacity_fc720414"() cascade;`);
    this.addSql(`drop function "invite_registrations_capacity_fc24f2c8"() cascade;`);

    this.addSql(`alter table "api_key" drop constraint "api_key_account_id_foreign";`);

    this.addSql(`alter table "attendee" drop constraint "attendee_account_id_foreign";`);

    this.addSql(`alter table "session" drop constraint "session_account_id_foreign";`);

    this.addSql(`alter table "venue" drop constraint "venue_owner_id_foreign";`);

    this.addSql(`alter table "review" drop constraint "review_author_id_foreign";`);

    this.addSql(`alter table "event_organizers" drop constraint "event_organizers_account_id_foreign";`);

    this.addSql(`alter table "registration" drop constraint "registration_attendee_id_foreign";`);

    this.addSql(`alter table "event_tag" drop constraint "event_tag_tag_id_foreign";`);

    this.addSql(`alter table "event" drop constraint "event_venue_id_foreign";`);

    this.addSql(`alter table "review" drop constraint "review_event_id_foreign";`);

    this.addSql(`alter table "invite" drop constraint "invite_event_id_foreign";`);

    this.addSql(`alter table "registration" drop constraint "registration_event_id_foreign";`);

    this.addSql(`alter table "event_tag" drop constraint "event_tag_event_id_foreign";`);

    this.addSql(`alter table "event_organizers" drop constraint "event_organizers_event_id_foreign";`);

    this.addSql(`alter table "registration" drop constraint "registration_invite_id_foreign";`);

    this.addSql(`drop table if exists "account" cascade;`);

    this.addSql(`drop table if exists "api_key" cascade;`);

    this.addSql(`drop table if exists "attendee" cascade;`);

    this.addSql(`drop table if exists "session" cascade;`);

    this.addSql(`drop table if exists "sign_in_failure" cascade;`);

    this.addSql(`drop table if exists "tag" cascade;`);

    this.addSql(`drop table if exists "venue" cascade;`);

    this.addSql(`drop table if exists "event" cascade;`);

    this.addSql(`drop table if exists "review" cascade;`);

    this.addSql(`drop table if exists "invite" cascade;`);

    this.addSql(`drop table if exists "registration" cascade;`);

    this.addSql(`drop table if exists "event_tag" cascade;`);

    this.addSql(`drop table if exists "event_organizers" cascade;`);
  }

}
