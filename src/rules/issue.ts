/** One step of a path: a field's name or a list index. */
export type Key = string | number;

/** The facts behind an issue, such as `{ max: 100 }`. They never hold submitted text. */
export type Params = Readonly<
  Record<string, string | number | boolean | readonly (string | number | boolean)[]>
>;

/** What people call a field: one text, or one for each language tag. */
export type Label = string | Readonly<Record<string, string>>;

/** What is wrong, without the place. */
export interface Problem {
  readonly code: string;
  readonly params?: Params | undefined;
  /** Narrows the code's message, as a `format` param does. */
  readonly variant?: string | undefined;
  /** What to call the fields that the params name. */
  readonly labels?: ReadonlyMap<string, Label | undefined> | undefined;
  /** Replaces the code's message. A catalogue may translate it, with this text as the key. */
  readonly message?: string | undefined;
  /** Used when no catalogue has a message for the code. */
  readonly defaultMessage?: string | undefined;
}

/** What is wrong, and where. Issues are data: their text is rendered last. */
export interface Issue extends Problem {
  readonly path: readonly Key[];
  /** The entity that `path` starts from, when an entity rule raised the issue. */
  readonly entity?: object | undefined;
}

/** One entry of `extensions.fields`. */
export interface FieldError {
  code: string;
  message: string;
  params: Params;
}

/** `extensions.fields`: the errors of each dotted path. */
export type FieldErrors = Record<string, FieldError[]>;

/** The most issues that one reply lists. */
export const MAX_ISSUES = 100;

/** Splits a dotted path into its keys, with list indexes as numbers. */
export function parsePath(dotted: string | undefined): Key[] {
  return dotted ? dotted.split(".").map((key) => (/^\d+$/.test(key) ? Number(key) : key)) : [];
}

/** The path of the list, for that of an item. */
export function withoutItem(path: readonly Key[]): readonly Key[] {
  return typeof path.at(-1) === "number" ? withoutItem(path.slice(0, -1)) : path;
}
