import type { EntityClass, EntityDictionary } from "@mikro-orm/core";
import type { EntityManager } from "@mikro-orm/postgresql";
import { UseMiddleware, type MiddlewareFn } from "type-graphql";
import { batched, type Load } from "./batched.js";
import type { Context } from "./context.js";
import type { RecordEntity } from "./record.entity.js";

const onDemand = new Map<unknown, string[]>();

/** One property of the entity with an id. It is undefined if the row has gone. */
export function propertyById<Entity extends RecordEntity, Name extends keyof Entity & string>(
  type: () => EntityClass<Entity>,
  name: Name,
): Load<string, Entity[Name] | undefined> {
  return batched(async (em, ids) => {
    const rows = await em
      .createQueryBuilder(type())
      .select(["id", name])
      .where({ id: [...new Set(ids)] })
      .execute<Entity[]>();
    const found = new Map<string, Entity[Name]>(rows.map((row) => [row.id, row[name]]));
    return ids.map((id) => found.get(id));
  });
}

/** For a long text. Queries leave it out of their rows, and it is read only where a request selects it. */
export function LoadedOnDemand(): (prototype: RecordEntity, name: string) => void {
  return (prototype, name) => {
    const type = prototype.constructor as EntityClass<RecordEntity>;
    onDemand.set(type, [...(onDemand.get(type) ?? []), name]);
    const load = propertyById(() => type, name as keyof RecordEntity);
    const middleware: MiddlewareFn<Context> = async ({ root, context }, next) => {
      const value: unknown = await next();
      return value === undefined ? load(context, (root as RecordEntity).id) : value;
    };
    UseMiddleware(middleware)(prototype, name);
  };
}

/** SQL: the columns that a query reads of the entity, whose table it calls `t`. */
export function columnsOf(em: EntityManager, type: EntityClass<RecordEntity>): string {
  return em
    .getMetadata(type)
    .props.filter((prop) => em.getPlatform().shouldHaveColumn(prop, []) && !prop.embeddable)
    .filter(({ name }) => !onDemand.get(type)?.includes(name))
    .flatMap(({ fieldNames }) => fieldNames.map((column) => `t."${column}"`))
    .join(", ");
}

export function byId<Entity extends RecordEntity>(
  type: () => EntityClass<Entity>,
): Load<string, Entity | undefined> {
  return batched(async (em, ids) => {
    const sql = `select ${columnsOf(em, type())} from "${em.getMetadata(type()).tableName}" t where t.id in (?)`;
    const rows = await em.execute(sql, [[...new Set(ids)]]);
    const found = new Map(
      rows.map((row) => [row.id as string, em.map(type(), row as EntityDictionary<Entity>)]),
    );
    return ids.map((id) => found.get(id));
  });
}
