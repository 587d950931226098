import {
  getNamedType,
  getNullableType,
  isListType,
  isObjectType,
  Kind,
  SchemaMetaFieldDef,
  TypeMetaFieldDef,
  valueFromASTUntyped,
  type DocumentNode,
  type FieldNode,
  type GraphQLField,
  type GraphQLResolveInfo,
  type GraphQLSchema,
  type GraphQLType,
  type OperationDefinitionNode,
  type SelectionSetNode,
  type ValueNode,
} from "graphql";
import { fragmentsOf } from "../../apollo/selected-fields.js";
import { sentVariables, type Variables } from "../../apollo/sent-arguments.js";
import { LimitError, LIMITS } from "./limits.js";

// A plain field of the reply costs 1, and one that does more says so in its `complexity`.
const PAGE_COST = 20;
const ROW_COST = 2;
/** For a page that is picked from all the rows that match, and is no range of an index. */
const SEARCH_COST = 4000;
/** So many characters of arguments cost 1. Each value counts as some more. */
const CHARACTERS_PER_FIELD = 200;
const CHARACTERS_PER_VALUE = 50;

const MAX_PAGE_SIZE = 100;
const MUTATION_LIST_SIZE = 100;
const OTHER_LIST_SIZE = 10;

type Field = GraphQLField<unknown, unknown>;

function sizeOf(value: unknown): number {
  let size = CHARACTERS_PER_VALUE;
  if (typeof value === "string") size += value.length;
  else if (typeof value === "object" && value !== null)
    for (const key of Object.keys(value)) size += key.length + sizeOf((value as Variables)[key]);
  return size;
}

/** Adds up an operation's cost, and throws as soon as that is past the limit. */
class CostCounter {
  total = 0;
  private readonly fragments: ReturnType<typeof fragmentsOf>;
  private readonly writtenOut = new Map<SelectionSetNode, FieldNode[]>();
  private readonly sizes = new Map<unknown, number>();

  constructor(
    private readonly schema: GraphQLSchema,
    document: DocumentNode,
    private readonly variables: Variables,
  ) {
    this.fragments = fragmentsOf(document);
  }

  /** Counts the selections of `parents` objects, in which a list has `listSize` items. */
  countFields(
    set: SelectionSetNode | undefined,
    type: GraphQLType | undefined,
    parents: number,
    listSize: number,
  ): void {
    for (const node of this.fieldsIn(set)) {
      const field = fieldOf(type, node);
      if (field?.name === "__schema" || field?.name === "__type") {
        const name = this.argument(node, "name");
        this.add(this.argumentCost(node));
        this.countIntrospection(node, field, undefined, { name: typeof name === "string" ? name : "" });
        continue;
      }
      const first = field && this.pageSizeOf(node, field);
      // A page reads one row more than it holds, whatever is selected of them.
      const own = first ? PAGE_COST + (first + 1) * ROW_COST : Number(field?.extensions.complexity ?? 1);
      this.add(parents * (own + this.argumentCost(node) + this.searchCost(node, field)));
      const items = isListType(getNullableType(field?.type)) ? listSize : 1;
      this.countFields(node.selectionSet, field?.type, parents * items, first ?? OTHER_LIST_SIZE);
    }
  }

  /** The schema's lists are of any length, and at hand, so these fields are followed as they will be when they run. */
  private countIntrospection(node: FieldNode, field: Field | undefined, source: unknown, args: object): void {
    this.add(1);
    if (!node.selectionSet) return;
    const found = field?.resolve?.(source, args, undefined, { schema: this.schema } as GraphQLResolveInfo);
    for (const item of [found ?? []].flat()) {
      this.add(1);
      for (const inner of this.fieldsIn(node.selectionSet))
        this.countIntrospection(inner, fieldOf(field?.type, inner), item, { includeDeprecated: true });
    }
  }

  private add(cost: number): void {
    this.total += cost;
    if (this.total > LIMITS.cost)
      throw new LimitError(
        "cost",
        "fields' worth of work, if every page is full; a lower `first` costs less",
      );
  }

  /** With the fragments written out. */
  private fieldsIn(set: SelectionSetNode | undefined): FieldNode[] {
    if (!set) return [];
    const fields =
      this.writtenOut.get(set) ??
      set.selections.flatMap((node) => {
        if (node.kind === Kind.FIELD) return node;
        const fragment = node.kind === Kind.FRAGMENT_SPREAD ? this.fragments[node.name.value] : node;
        return this.fieldsIn(fragment?.selectionSet);
      });
    this.writtenOut.set(set, fields);
    return fields;
  }

  private argument(node: FieldNode, name: string): unknown {
    const given = node.arguments?.find((argument) => argument.name.value === name);
    return given && valueFromASTUntyped(given.value, this.variables);
  }

  /** Nothing for a field that is no page. */
  private pageSizeOf(node: FieldNode, field: Field): number | undefined {
    const definition = field.args.find(({ name }) => name === "first");
    if (!definition) return undefined;
    const given = this.argument(node, "first");
    const first = typeof given === "number" ? given : Number(definition.defaultValue);
    return Math.max(1, Math.min(MAX_PAGE_SIZE, Math.ceil(first)));
  }

  /** A field's `searches` says for which values of its `filter` it does. */
  private searchCost(node: FieldNode, field: Field | undefined): number {
    const searches = field?.extensions.searches as ((filter: Record<string, unknown>) => boolean) | undefined;
    return searches?.({ ...(this.argument(node, "filter") as object | undefined) }) ? SEARCH_COST : 0;
  }

  /** One large variable can be given to many fields, and each would work on all of it. */
  private argumentCost({ arguments: given = [] }: FieldNode): number {
    return Math.floor(this.sizeOfAll(given.map(({ value }) => value)) / CHARACTERS_PER_FIELD);
  }

  private sizeOfAll(nodes: readonly ValueNode[]): number {
    let total = 0;
    for (const node of nodes) {
      const key = node.kind === Kind.VARIABLE ? node.name.value : node;
      const size = this.sizes.get(key) ?? this.measure(node);
      this.sizes.set(key, size);
      total += size;
    }
    return total;
  }

  private measure(node: ValueNode): number {
    if (node.kind === Kind.LIST) return CHARACTERS_PER_VALUE + this.sizeOfAll(node.values);
    if (node.kind === Kind.OBJECT)
      return CHARACTERS_PER_VALUE + this.sizeOfAll(node.fields.map(({ value }) => value));
    return sizeOf(valueFromASTUntyped(node, this.variables));
  }
}

function fieldOf(type: GraphQLType | undefined, { name: { value: name } }: FieldNode): Field | undefined {
  if (name === "__schema") return SchemaMetaFieldDef;
  if (name === "__type") return TypeMetaFieldDef;
  const parent = getNamedType(type);
  return isObjectType(parent) ? parent.getFields()[name] : undefined;
}

/**
 * The most work that the operation could take, in fields of a reply. It throws if that is past the limit.
 * The document may be invalid, but must have no cycle of fragments.
 */
export function costOf(
  schema: GraphQLSchema,
  document: DocumentNode,
  operation: OperationDefinitionNode,
  given: Variables,
): number {
  const counter = new CostCounter(schema, document, sentVariables(operation, given));
  const root = schema.getRootType(operation.operation) ?? undefined;
  counter.countFields(operation.selectionSet, root, 1, MUTATION_LIST_SIZE);
  return counter.total;
}
