import { EventManager, EventType, TransactionEventBroadcaster, type EventSubscriber } from "@mikro-orm/core";
import type { EntityManager, Knex } from "@mikro-orm/postgresql";
import type { Meta } from "./metadata.js";
import { IS_VERSION_7 } from "./version.js";

export interface EventArgs {
  readonly em: EntityManager;
  readonly transaction?: object;
}

/** Stands around an event. `subscribers` tells them of it, and must be called once. */
export type EventWrapper = (args: EventArgs, subscribers: () => unknown) => unknown;

export type EventWrappers = Partial<Record<EventType, EventWrapper>>;

function subscribersOf(events: EventManager): EventSubscriber[] {
  const { getSubscribers } = events as Partial<EventManager>;
  return [...(getSubscribers?.call(events) ?? (Reflect.get(events, "subscribers") as EventSubscriber[]))];
}

/**
 * An EventManager that lets the layer act before or after all subscribers. A subscriber of ours could not: others can
 * be registered at any time, and come after it.
 */
class WrappingEventManager extends EventManager {
  constructor(
    subscribers: EventSubscriber[],
    private readonly wrappers: EventWrappers,
  ) {
    super(subscribers);
  }

  override dispatchEvent(...event: [never, never, never?]): never {
    const wrapper = this.wrappers[event[0] as EventType];
    const subscribers = (): unknown => super.dispatchEvent(...event);
    return (wrapper ? wrapper(event[1], subscribers) : subscribers()) as never;
  }

  override clone(): EventManager {
    return new WrappingEventManager(subscribersOf(this), this.wrappers);
  }
}

/** The arguments of an EntityManager's constructor, with an EventManager that has the wrappers. */
export function withEventWrappers<Args extends unknown[]>(args: Args, wrappers: EventWrappers): Args {
  const [config, driver, metadata, useContext, given] = args as unknown as ConstructorParameters<
    typeof EntityManager
  >;
  if (given instanceof WrappingEventManager) return args;
  const subscribers = given ? subscribersOf(given) : ([...config.get("subscribers")] as EventSubscriber[]);
  return [config, driver, metadata, useContext, new WrappingEventManager(subscribers, wrappers)] as Args;
}

/** Whether a hook or a subscriber gets to fill in a new entity after the rules have run. */
export function hasCreateHooks(em: EntityManager, meta: Meta): boolean {
  return em.getEventManager().hasListeners(EventType.beforeCreate, meta);
}

/** Whether the flush that is under way will begin a transaction of its own. */
export function beginsTransaction(em: EntityManager): boolean {
  if (em.isInTransaction() || !em.config.get("implicitTransactions")) return false;
  return !IS_VERSION_7 || !(em as unknown as { isTransactionDisabled?(): boolean }).isTransactionDisabled?.();
}

/** Rolls back a flush's own transaction before it has written. MikroORM leaves that to whoever throws so early. */
export async function abandonTransaction(em: EntityManager, transaction: object): Promise<void> {
  const events = new TransactionEventBroadcaster(em, em.getUnitOfWork(false));
  await em.getConnection("write").rollback(transaction as never, events);
}

/** Knex hands over a transaction whose BEGIN has failed, and keeps the reason for whoever asks. */
export async function assertBegun(transaction: object): Promise<void> {
  const knex = transaction as Partial<Knex.Transaction>;
  if (!IS_VERSION_7 && knex.isCompleted?.()) await knex.executionPromise;
}
