import type { EntityClass } from "@mikro-orm/core";
import type { EntityManager } from "@mikro-orm/postgresql";
import { Max, Min, ValidateBy } from "class-validator";
import { ArgsType, Field, Int, ObjectType, type ClassType } from "type-graphql";
import { batched, ROWS_PER_STATEMENT, type Load } from "./batched.js";
import { columnsOf } from "./columns.js";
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

/** The time and id that a page starts after: the later of the cursor and the earliest time. */
export function startOf(after: string | null | undefined, from?: Date | null): [string, string] {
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

  @Field(() => Boolean, { description: "Whether this page was asked for after a cursor." })
  hasPreviousPage!: boolean;

  @Field(() => String, { nullable: true })
  startCursor!: string | null;

  @Field(() => String, { nullable: true })
  endCursor!: string | null;
}

export interface Page<Node> {
  readonly nodes: Node[];
  readonly edges: { readonly cursor: string; readonly node: Node }[];
  readonly pageInfo: PageInfo;
}

/** The GraphQL type of a page of nodes. */
export function connectionOf(name: string, node: () => object): ClassType {
  @ObjectType(name.replace(/Connection$/, "Edge"))
  class Edge {
    @Field(() => String)
    cursor!: string;

    @Field(node)
    node!: unknown;
  }

  @ObjectType(name)
  class Connection {
    @Field(() => [Edge])
    edges!: Edge[];
    @Field(() => [node()])
    nodes!: unknown[];

    @Field(() => PageInfo)
    pageInfo!: PageInfo;
  }
  return Connection;
}

export interface PageOrder<Entity> {
  readonly column: string;
  readonly of: (entity: Entity) => Date;
}

const OLDEST_FIRST: PageOrder<RecordEntity> = { column: "created_at", of: (entity) => entity.createdAt };

/** The page of a query that asked for one row more than `first`. */
export function toPage<Entity extends RecordEntity>(
  entities: readonly Entity[],
  { first, after }: PageArgs,
  order: PageOrder<Entity>,
): Page<Entity> {
  const nodes = entities.slice(0, first);
  const edges = nodes.map((node) => ({ node, cursor: writeCursor(order.of(node), node.id) }));
  const pageInfo = {
    hasNextPage: entities.length > first,
    hasPreviousPage: Boolean(after),
    startCursor: edges[0]?.cursor ?? null,
    endCursor: edges.at(-1)?.cursor ?? null,
  };
  return { nodes, edges, pageInfo };
}

interface PageRequest {
  readonly parent: string;
  readonly other: string | null;
  readonly after: PageArgs["after"];
}

/**
 * A page of one parent's rows. Pages are by keyset, so a late one costs what the first does.
 * `source` is a `from` clause and its `where`, which has the entity's table as `t` and uses `parent.id`. It may use a second id, `parent.other`.
 */
export function pageOf<Entity extends RecordEntity>(
  type: () => EntityClass<Entity>,
  source: string,
  order: PageOrder<Entity> = OLDEST_FIRST,
): (context: Context, parent: string, args: PageArgs, other?: string) => Promise<Page<Entity>> {
  const key = `t.${order.column}, t.id`;
  const loadPages = async (
    em: EntityManager,
    requests: readonly PageRequest[],
    first: number,
  ): Promise<Page<Entity>[]> => {
    const parents = requests.map(({ parent, other, after }, index) => [
      index,
      parent,
      other,
      ...startOf(after),
    ]);
    const rows = await em.execute<{ request: number }[]>(
      `select parent.request, t.*
       from (values ${parents.map(() => "(?, ?::uuid, ?::uuid, ?::timestamptz, ?::uuid)").join(", ")})
         as parent (request, id, other, after_time, after_id),
       lateral (
         select ${columnsOf(em, type())} from ${source} and (${key}) > (parent.after_time, parent.after_id)
         order by ${key} limit ?
       ) t
       order by parent.request, ${key}`,
      [...parents.flat(), first + 1],
    );
    const found = requests.map((): Entity[] => []);
    for (const { request, ...row } of rows) found[request]?.push(em.map(type(), row));
    return found.map((entities, index) => toPage(entities, { first, after: requests[index]?.after }, order));
  };

  // Only pages of one size share a statement, because the planner needs a constant limit to choose the index.
  const loaders = new Map<number, Load<PageRequest, Page<Entity>>>();
  return (context, parent, { first, after }, other) => {
    const load =
      loaders.get(first) ??
      batched((em, requests) => loadPages(em, requests, first), Math.floor(ROWS_PER_STATEMENT / (first + 1)));
    loaders.set(first, load);
    return load(context, { parent, other: other ?? null, after });
  };
}
