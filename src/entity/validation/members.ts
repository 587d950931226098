import { Collection } from "@mikro-orm/core";
import { collectionOf, isLoaded } from "../orm/entities.js";
import { groupBy } from "../orm/group-by.js";
import type { Row } from "../orm/metadata.js";
import { readMembers, type StoredRow } from "../orm/rows.js";
import type { ChangeList } from "./change-list.js";

export interface MemberMoves {
  readonly joining: readonly Row[];
  readonly leaving: readonly Row[];
}

/** Has each owner's collection show its stored members, less those that leave and with those that join, if they belong. */
export async function lendMembers(
  list: ChangeList,
  name: string,
  owners: ReadonlyMap<Row, MemberMoves>,
  belongs: (member: Row) => boolean,
): Promise<void> {
  const stored = new Map<Row, Row[]>();
  const withRows = [...owners.keys()].map((owner) => list.of(owner)).filter(({ row }) => row);
  for (const changes of groupBy(
    withRows,
    ({ schema, meta }) => `${schema ?? ""}.${meta.className}`,
  ).values()) {
    const rows = changes.map(({ row }) => row as StoredRow);
    const members = await readMembers(list.em, rows, name);
    for (const [index, { entity }] of changes.entries())
      stored.set(entity, members[index]?.map((row) => list.ofRow(row, "none").entity) ?? []);
  }
  const references = [...owners.values()].flatMap(({ joining }) =>
    joining.filter((member) => !isLoaded(member)),
  );
  while (await list.meetSome(references.map((entity) => ({ entity, lock: "none" }))));

  for (const [owner, { joining, leaving }] of owners) {
    const members = new Set(stored.get(owner));
    for (const member of leaving) members.delete(member);
    for (const member of joining) members.add(member);
    // An order that the caller has just given comes first.
    const own = collectionOf(owner, name);
    const ordered =
      own?.isDirty() && own.isInitialized() ? own.getItems(false).filter((item) => members.has(item)) : [];
    list.loans.lend(
      owner,
      name,
      () => new Collection(owner, [...new Set([...ordered, ...members])].filter(belongs)),
    );
  }
}
