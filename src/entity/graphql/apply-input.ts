import type { EntityClass } from "@mikro-orm/core";
import type { EntityManager } from "@mikro-orm/postgresql";
import { edited } from "../constraints/locked-when.js";
import { metaFor, type Row } from "../orm/metadata.js";
import { managerFor } from "../transactions/entity-manager.js";
import { reportAtInput } from "../validation/rejection.js";
import type { InputFor, OwnValues, ValuesOfEach } from "./input-types.js";
import { InputWriter } from "./input-writer.js";

/**
 * Sets each property that the input has. An omitted one keeps its value, and null clears it. A list of nested inputs
 * updates the children that it names by id, adds those without one, and removes those that it leaves out.
 */
export function applyInput<Entity extends object, Input extends InputFor<Entity> = InputFor<Entity>>(
  entity: Entity,
  input: Input,
  values: OwnValues<Entity, Input> = {},
): Entity {
  new InputWriter(() => managerFor(entity as Row, "applyInput()")).update(entity as Row, input, values);
  edited.add(entity);
  return entity;
}

/** Makes and persists an entity with its children from an input, or one for each of a list of inputs. */
export function createFromInput<Entity extends object, Input extends InputFor<Entity>>(
  em: EntityManager,
  type: EntityClass<Entity>,
  inputs: readonly Input[],
  values?: OwnValues<NoInfer<Entity>, Input> | ValuesOfEach<NoInfer<Entity>, Input>,
): Entity[];
export function createFromInput<Entity extends object, Input extends InputFor<Entity>>(
  em: EntityManager,
  type: EntityClass<Entity>,
  input: Input,
  values?: OwnValues<NoInfer<Entity>, Input> | ValuesOfEach<NoInfer<Entity>, Input>,
): Entity;
export function createFromInput(
  em: EntityManager,
  type: object,
  given: object,
  values: unknown = {},
): unknown {
  const own = em.getContext();
  const writer = new InputWriter(() => own);
  const make = (input: Row, index?: number): Row => {
    const ownValues =
      typeof values === "function"
        ? (values as (input: Row, index: number) => Row)(input, index ?? 0)
        : (values as Row);
    return reportAtInput(writer.create(metaFor(own, type), input, ownValues), input, index);
  };
  return Array.isArray(given) ? (given as Row[]).map(make) : make(given as Row);
}
