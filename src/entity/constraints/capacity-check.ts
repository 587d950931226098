import { add, compareDecimals, decimalText, toDecimal, type Decimal } from "../../rules/decimal.js";
import { heldValueOf, toParam, typeOfColumn } from "../orm/column-values.js";
import { setStoredNumber } from "../orm/entities.js";
import { propOf } from "../orm/metadata.js";
import type { Batch, Change, EntityIssue, Need } from "./batch.js";
import { ownRows, type Constraint, type Declared } from "./constraint.js";
import { boundsObject, countsOutOfBounds, type CountDetail } from "./count-bounds.js";
import { CountChanges, type Deltas } from "./count-changes.js";
import { countObjects, type Counter } from "./counter.js";
import type { Explain } from "./database-object.js";
import { ZERO } from "./weight.js";

/** What is wrong with a count, of which `delta` came in this transaction. */
function judge(
  counting: Counter,
  count: Decimal,
  delta: Decimal,
  limit: Decimal | undefined,
): EntityIssue | undefined {
  const { meta, name, members, weight, counter, min, max, messages } = counting;
  const param = (value: Decimal): number | string =>
    toParam(weight.sum ?? propOf(meta, counter), decimalText(value));
  const { inversedBy, mappedBy } = propOf(meta, name);
  const owner = {
    names: [
      members.back.name,
      inversedBy || mappedBy,
      meta.className.replace(/^./, (first) => first.toLowerCase()),
    ],
    hasRival: counting.sides.size > 1,
  };
  const least = toDecimal(min ?? NaN);
  if (least && compareDecimals(count, least) < 0)
    return { path: [name], code: "TOO_FEW", params: { min: param(least) }, message: messages.TOO_FEW, owner };
  if (!limit || compareDecimals(count, limit) <= 0) return undefined;
  if (delta.digits <= 0n && typeof max === "string")
    return { path: [max], code: "TOO_SMALL", params: { min: param(count) }, message: messages.TOO_SMALL };
  const left = add(limit, add(count, delta, -1n), -1n);
  const params = { capacity: param(limit), remaining: param(left.digits > 0n ? left : ZERO) };
  return { path: [name], code: "FULL", params, message: messages.FULL, owner };
}

const numberOf = (value: unknown): Decimal | undefined => toDecimal((value ?? NaN) as string);

/** The early check of a capacity, its objects and its violations. */
export function capacityConstraint(counting: Counter, { em, place, meta, subject }: Declared): Constraint {
  const { name, members, weight, counter, min, max } = counting;
  const limits = typeof max === "string" ? [max] : [];
  const changes = new CountChanges(em, members, weight);
  const hasMinimum = weight.sum ? min !== undefined : min !== 0;
  const least = numberOf(min);
  const mostKept = weight.sum && numberOf(typeOfColumn(propOf(meta, counter)).max);

  const ownersOf = (deltas: Deltas): Need[] =>
    [...deltas].flatMap(([entity, { digits } = ZERO]): Need[] =>
      (digits > 0n ? (max ?? mostKept) !== undefined : digits < 0n && hasMinimum)
        ? [{ entity, lock: "read" }]
        : [],
    );

  function* needs(batch: Batch): Generator<Need> {
    yield* ownRows(
      batch.changesOf(subject, "update").filter((change) => change.touches(name, counter, ...limits)),
    );
    yield* changes.needs(batch);
    yield* ownersOf(changes.deltas(batch));
  }

  const limitOf = ({ entity }: Change): Decimal | undefined => {
    const limit = numberOf(typeof max === "string" ? heldValueOf(propOf(meta, max), entity[max]) : max);
    return limit && (!mostKept || compareDecimals(limit, mostKept) < 0) ? limit : mostKept;
  };

  const checkOwner = (batch: Batch, owner: Change, delta: Decimal, isExact: boolean): void => {
    const { entity, operation } = owner;
    // A new owner and a new limit are judged whichever way the count moves.
    const isNew = operation === "create" || owner.touches(...limits);
    const before = operation === "create" ? ZERO : numberOf(owner.before(counter));
    if (delta.digits === 0n && !isNew) return;
    batch.tally(counting, owner, delta);
    if (!before || !(isExact || operation === "create")) return;
    const count = add(before, delta);
    const isKnown = operation === "create" || owner.stored !== undefined;
    const isShort = least !== undefined && compareDecimals(count, least) < 0;
    const isWorse = isNew || delta.digits > 0n !== isShort;
    const isReadable = [name, ...limits].every((property) => !batch.cannotRead(entity, property));
    const limit = limitOf(owner);
    // Whoever takes the room after it has passed is the database's to stop.
    const state = [decimalText(delta), limit && decimalText(limit)];
    if (isKnown && isWorse && isReadable && batch.isDue(entity, counting, state)) {
      const issue = judge(counting, count, delta, limit);
      if (issue) batch.report(entity, issue);
      else batch.remember(entity, counting, state, { inThisTransaction: true });
    }
    batch.afterWrite(() => {
      const prop = propOf(meta, counter);
      const shown = add(count, { digits: 0n, exponent: -(typeOfColumn(prop).decimals ?? 0) });
      if (entity[counter] !== undefined) setStoredNumber(entity, prop, decimalText(shown));
    });
  };

  const check = async (batch: Batch): Promise<void> => {
    const deltas = await changes.allDeltas(batch);
    await batch.provide(ownersOf(deltas));
    for (const change of batch.changesOf(subject, "create", "update")) {
      const { entity, operation } = change;
      if (operation === "update" && change.touches(counter) && !batch.cannotRead(entity, counter))
        batch.report(entity, { path: [counter], code: "IMMUTABLE" });
      if (!deltas.has(entity)) deltas.set(entity, ZERO);
    }
    const mayLose = changes.mayLoseOthers(batch);
    for (const [entity, delta] of deltas) {
      const owner = batch.changeOf(entity);
      // What is too few is too few without the others as well, unless those weigh less than nothing.
      const isExact = !mayLose || (!weight.sum && delta !== undefined && delta.digits < 0n);
      if (delta && owner.operation !== "delete" && !batch.isGone(entity))
        checkOwner(batch, owner, delta, isExact);
    }
  };

  const issueOf = (detail: string, share?: Decimal): EntityIssue => {
    const { count, max: limit } = JSON.parse(detail) as CountDetail;
    const [total = ZERO, most] = [numberOf(count), numberOf(limit)];
    // Without a record of the transaction's share, nothing is known to be left.
    const delta = share ?? (most ? add(total, most, -1n) : ZERO);
    return (
      judge(counting, total, delta, most) ?? {
        path: [name],
        code: "FULL",
        params: { capacity: limit ?? 0, remaining: 0 },
        message: counting.messages.FULL,
      }
    );
  };

  const explain: Explain = (evidence, { detail = "" }) => {
    const tally = evidence.tally(counting, (JSON.parse(detail) as CountDetail).key);
    return { ...issueOf(detail, tally?.delta), entity: tally?.owner };
  };

  const { far } = weight;
  return {
    place,
    phase: "counts",
    watches: [meta, members.meta, ...(far ? [far.meta] : [])],
    reads: [
      ...[counter, ...limits].map((read) => ({ meta, name: read })),
      ...[members.back.name, ...weight.reads].map((read) => ({ meta: members.meta, name: read })),
      ...(far?.reads.map((read) => ({ meta: far.meta, name: read })) ?? []),
    ],
    worksWithoutLocks: true,
    countsIn: meta,
    needs,
    check,
    objects: (placement) => {
      const objects = countObjects(counting, placement);
      const { min, max, weight } = counting;
      if (max === undefined && (min === undefined || (min === 0 && !weight.sum))) return objects;
      return [...objects, boundsObject(counting, placement, objects[0].name, explain)];
    },
    audit: {
      meta,
      sql: (placement) => countsOutOfBounds(counting, placement),
      issueOf: (detail) => issueOf(detail),
    },
  };
}
