import type { EntityClass } from "@mikro-orm/core";
import type { EntityManager } from "@mikro-orm/postgresql";
import { Max, Min, ValidateBy } from "class-validator";
import { ArgsType, Field, Int, ObjectType, type ClassType } from "type-graphql";
import { batched } from "./batched.js";
import type { Context } from "./context.js";
import type { RecordEntity } from "./record.entity.js";

const POSITION =
  /^((?!0000)\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z) ([\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12})$/;

/** The time and id of the row that a cursor stands after. */
function readCursor(cursor: string): [string, string] | undefined {
  const [, time = "", id = ""] = POSITION.exec(Buffer.from(cursor, "base64url").toString()) ?? [];
  return new Date(time).toJSON() === time && writeCursor(new Date(time), id) === cursor
    ? [time, id]
    : undefined;
}

function writeCursor(time: Date, id: string): string {
  return Buffer.from(`${time.toISOString()} ${id}`).toString("base64url");
}

/** The position that a page starts after: the later of the cursor and the earliest time. */
function startOf(after: string | null | undefined, from: Date | null | undefined): [string, string] {
  const cursor = after ? readCursor(after) : undefined;
  if (cursor && !(from && new Date(cursor[0]) < from)) return cursor;
  return [from?.toISOString() ?? "-infinity", "00000000-0000-0000-0000-000000000000"];
}

@ArgsType()
export class PageArgs {
  @Field(() => Int, { defaultValue: 20 })
  @Min(1)
  @Max(100)
  first!: number;

  @Field(() => String, { nullable: true, description: "The `endCursor` of the page before." })
  @ValidateBy(
    { name: "isCursor", validator: { validate: (cursor: string) => readCursor(cursor) !== undefined } },
    { context: { code: "INVALID_FORMAT", params: { format: "cursor" } } },
  )
  after?: string | null;
}

@ObjectType()
class PageInfo {
  @Field(() => Boolean)
  hasNextPage!: boolean;

  @Field(() => String, { nullable: true })
  endCursor!: string | null;
}

export interface Page<Node> {
  readonly nodes: Node[];
  readonly pageInfo: PageInfo;
}

/** The GraphQL type of a page of nodes. */
export function connectionOf(name: string, node: () => object): ClassType {
  @ObjectType(name)
  class Connection {
    @Field(() => [node()])
    nodes!: unknown[];

    @Field(() => PageInfo)
    pageInfo!: PageInfo;
  }
  return Connection;
}

interface PageQuery<Entity> {
  readonly type: EntityClass<Entity>;
  /** A `from` clause and its `where`, with the entity's table as `t`. It may use `parent.id`. */
  readonly source: string;
  readonly params?: readonly unknown[];
  /** The earliest time. As a second condition on the column, it would make the index scan start too early. */
  readonly from?: Date | null | undefined;
  readonly orderBy?: { readonly column: string; readonly of: (entity: Entity) => Date };
}

/** One page for each parent, in one statement. Pages are by keyset, so a late one costs what the first does. */
export async function loadPages<Entity extends RecordEntity>(
  em: EntityManager,
  {
    type,
    source,
    params = [],
    from,
    orderBy = { column: "created_at", of: (entity) => entity.createdAt },
  }: PageQuery<Entity>,
  requests: readonly (PageArgs & { readonly parent: string | null })[],
): Promise<Page<Entity>[]> {
  const parents = requests.map(({ parent, after }, index) => [index, parent, ...startOf(after, from)]);
  // One limit for all, because the planner can use only a constant to choose the index.
  const largest = requests.reduce((most, { first }) => Math.max(most, first), 0);
  const key = `t.${orderBy.column}, t.id`;
  const rows = await em.execute<{ request: number }[]>(
    `select parent.request, t.*
     from (values ${parents.map(() => "(?, ?::uuid, ?::timestamptz, ?::uuid)").join(", ")})
       as parent (request, id, after_time, after_id),
     lateral (
       select t.* from ${source} and (${key}) > (parent.after_time, parent.after_id) order by ${key} limit ?
     ) t
     order by parent.request, ${key}`,
    [...parents.flat(), ...params, largest + 1],
  );
  const found = requests.map((): Entity[] => []);
  for (const { request, ...row } of rows) found[request]?.push(em.map(type, row));
  return found.map((entities, index) => {
    const nodes = entities.slice(0, requests[index]?.first);
    const last = nodes.at(-1);
    const endCursor = last ? writeCursor(orderBy.of(last), last.id) : null;
    return { nodes, pageInfo: { hasNextPage: entities.length > nodes.length, endCursor } };
  });
}

/** A page of one parent's rows, in the order of their creation. A request's calls share one statement. */
export function pageOf<Entity extends RecordEntity>(
  type: () => EntityClass<Entity>,
  source: string,
): (context: Context, parent: string, args: PageArgs) => Promise<Page<Entity>> {
  const load = batched((em, requests: Parameters<typeof loadPages>[2]) =>
    loadPages(em, { type: type(), source }, requests),
  );
  return (context, parent, { first, after }) => load(context, { parent, first, after });
}
