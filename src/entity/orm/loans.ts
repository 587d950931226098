import { currentActivity } from "./activity.js";
import { isLoaded, treatAsLoaded } from "./entities.js";
import type { Meta, Row } from "./metadata.js";

/**
 * Values that entities show to the rules. Other code that runs meanwhile goes on reading and writing their own.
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

  /**
   * The value is worked out when it is first read, and a rule that assigns ends the loan. With `assign`, which then takes
   * any new value, the loan stands in for the entity's own property to all code.
   */
  lend(holder: Row, name: string, make: () => unknown, assign?: (value: unknown) => void): void {
    const lent = this.properties.get(holder) ?? new Map<string, () => void>();
    this.properties.set(holder, lent);
    lent.get(name)?.();
    let own = Object.getOwnPropertyDescriptor(holder, name);
    const restore = (): void => {
      if (own) Object.defineProperty(holder, name, own);
      else Reflect.deleteProperty(holder, name);
    };
    const giveBack = (): void => {
      lent.delete(name);
      restore();
    };
    const withOwn = (use: () => unknown): unknown => {
      restore();
      try {
        return use();
      } finally {
        own = Object.getOwnPropertyDescriptor(holder, name);
        Object.defineProperty(holder, name, loan);
      }
    };
    let made: [unknown] | undefined;
    const isOutside = (): boolean => !assign && !currentActivity()?.judging;
    const loan: PropertyDescriptor = {
      get: () => (isOutside() ? withOwn(() => holder[name]) : (made ??= [make()])[0]),
      set: (value: unknown) => {
        if (isOutside()) withOwn(() => (holder[name] = value));
        else if (assign) {
          made = [value];
          assign(value);
        } else {
          giveBack();
          holder[name] = value;
        }
      },
      enumerable: true,
      configurable: true,
    };
    lent.set(name, giveBack);
    Object.defineProperty(holder, name, loan);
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
