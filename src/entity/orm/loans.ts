import { isLoaded, treatAsLoaded } from "./entities.js";
import type { Meta, Row } from "./metadata.js";

/**
 * Values that entities show while rules run, and not afterwards.
 *
 * A loan hides the entity's own property. No setter runs and MikroORM's snapshot stays as it is, so the entity comes
 * back exactly as it was: nothing is loaded, no relation has moved, and no version has caught up.
 */
export class Loans {
  /** For each lent property, what puts the original back. */
  private readonly properties = new Map<object, Map<string, () => void>>();
  private readonly others: (() => void)[] = [];
  private readonly lastSteps: (() => void)[] = [];
  /** What takes the place of a frozen embeddable, to which nothing can be lent. */
  private readonly standIns = new Set<object>();

  /** The value is worked out when it is first read. Assigning ends the loan, unless `assign` takes the value. */
  lend(holder: Row, name: string, make: () => unknown, assign?: (value: unknown) => void): void {
    const lent = this.properties.get(holder) ?? new Map<string, () => void>();
    this.properties.set(holder, lent);
    lent.get(name)?.();
    const original = Object.getOwnPropertyDescriptor(holder, name);
    const giveBack = (): void => {
      lent.delete(name);
      if (original) Object.defineProperty(holder, name, original);
      else Reflect.deleteProperty(holder, name);
    };
    lent.set(name, giveBack);
    let made: [unknown] | undefined;
    const set = (value: unknown): void => {
      if (assign) {
        made = [value];
        assign(value);
      } else {
        giveBack();
        holder[name] = value;
      }
    };
    const get = (): unknown => (made ??= [make()])[0];
    Object.defineProperty(holder, name, { get, set, enumerable: true, configurable: true });
  }

  /** Lends a property of an embeddable, or the embeddable itself where the entity has none. */
  lendAt(entity: Row, path: readonly string[], source: () => Row): void {
    let holder = entity;
    for (const [depth, name] of path.entries()) {
      const isLentWhole =
        this.properties.get(holder)?.has(name) && !this.standIns.has(holder[name] as object);
      const inner =
        depth < path.length - 1 && !isLentWhole ? (holder[name] as Row | null | undefined) : undefined;
      if (!inner) {
        const way = path.slice(0, depth + 1);
        this.lend(holder, name, () =>
          way.reduce<unknown>((value, key) => value && (value as Row)[key], source()),
        );
        return;
      }
      if (!Object.isExtensible(inner)) {
        const standIn = Object.create(inner) as Row;
        this.standIns.add(standIn);
        this.lend(holder, name, () => standIn);
      }
      holder = holder[name] as Row;
    }
  }

  /** Has a reference pass for a loaded entity of its row's class, which may be a subclass of its own. */
  lendIdentity(entity: Row, meta: Meta): void {
    if (isLoaded(entity)) return;
    this.others.push(treatAsLoaded(entity));
    if (entity instanceof meta.class) return;
    const prototype = Object.getPrototypeOf(entity) as object;
    Object.setPrototypeOf(entity, meta.prototype);
    this.others.push(() => void Object.setPrototypeOf(entity, prototype));
  }

  afterEnd(step: () => void): void {
    this.lastSteps.push(step);
  }

  end(): void {
    for (const lent of this.properties.values()) for (const giveBack of lent.values()) giveBack();
    for (const step of [...this.others.splice(0), ...this.lastSteps.splice(0)]) step();
  }
}
