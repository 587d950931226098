import { DriverException, OptimisticLockError, ValidationError as OrmValidationError } from "@mikro-orm/core";
import type { EntityManager } from "@mikro-orm/postgresql";
import type { Prop, Row } from "./metadata.js";

/** PostgreSQL's code for an error that it raised. Unlike its words, that is the same in every language. */
export function sqlStateOf(error: unknown): string | undefined {
  const { code, severity } = (error ?? {}) as { code?: unknown; severity?: unknown };
  return typeof code === "string" && severity !== undefined ? code : undefined;
}

/** Whether MikroORM itself has refused to write, as it does for a value that is missing or of the wrong type. */
export function isOrmRefusal(error: unknown): error is OrmValidationError<Row> {
  return error instanceof OrmValidationError && !(error instanceof OptimisticLockError);
}

/** Whether the error is of a class that MikroORM throws for a value that it cannot compare or turn into SQL. */
export function mayBeOfConversion(error: Error): boolean {
  return (
    isOrmRefusal(error) || ([Error, RangeError, DriverException] as unknown[]).includes(error.constructor)
  );
}

/** What MikroORM is about to throw for a new entity that lacks this value, if it looks for that. */
export function missingValueError(em: EntityManager, entity: Row, prop: Prop): Error | undefined {
  return em.config.get("validateRequired") ? OrmValidationError.propertyRequired(entity, prop) : undefined;
}

/** MikroORM leaves what COMMIT raises as the driver's error. */
export function asOrmException(em: EntityManager, error: Error): Error {
  return error instanceof DriverException
    ? error
    : em.getPlatform().getExceptionConverter().convertException(error);
}
