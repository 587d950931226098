import type { Label, Problem } from "../issue.js";
import { en } from "./en.js";

/** A text with `{param}` slots, or one for each plural category of the first number that it names. `zero` is for 0 in any language. */
export type Message = string | ({ other: string } & Partial<Record<Intl.LDMLPluralRule, string>>);

/**
 * Messages by code. A key such as `INVALID_FORMAT.email` narrows a code by its `format` or `pattern` param, and
 * `label.startsAt` names a field or a value. Any other key is a rule's own `message`, which this translates.
 */
export type Catalogue = Readonly<Record<string, Message>>;

interface Language {
  readonly tag: string;
  readonly messages: Map<string, Message>;
  readonly plurals: Intl.PluralRules;
  readonly numbers: Intl.NumberFormat;
}

const languages = new Map<string, Language>();
/** The issues of one reply all ask for the same. */
let lastChoice: { header: string | undefined; wanted: Language[] } | undefined;

/** Adds a language, or adds and replaces messages of one. A code's message replaces its narrower ones too. */
export function addMessages(tag: string, catalogue: Catalogue): void {
  const language = languages.get(tag.toLowerCase()) ?? {
    tag: tag.toLowerCase(),
    messages: new Map<string, Message>(),
    plurals: new Intl.PluralRules(tag),
    numbers: new Intl.NumberFormat(tag, { maximumFractionDigits: 20 }),
  };
  languages.set(tag.toLowerCase(), language);
  lastChoice = undefined;
  for (const key of language.messages.keys()) {
    if (Object.hasOwn(catalogue, key.split(".")[0] ?? "")) language.messages.delete(key);
  }
  for (const [key, message] of Object.entries(catalogue)) language.messages.set(key, message);
}

addMessages("en", en);

const primary = (tag: string): string => tag.split("-")[0] ?? "";

/** The known languages that a tag or an `Accept-Language` header asks for, best first, and then English. */
function negotiate(header = ""): Language[] {
  const ranges = header
    .slice(0, 200)
    .toLowerCase()
    .split(",")
    .map((range) => ({
      tag: range.split(";")[0]?.trim() ?? "",
      weight: Number(/q=([\d.]+)/.exec(range)?.[1] ?? 1),
    }))
    .filter(({ weight }) => weight > 0)
    .sort((a, b) => b.weight - a.weight);
  const tags = ranges.flatMap(({ tag }) => [
    tag,
    primary(tag),
    ...[...languages.keys()].filter((known) => primary(known) === primary(tag)),
  ]);
  return [...tags, "en"].flatMap((tag) => languages.get(tag) ?? []);
}

/** The params whose values are the names of fields or of choices. */
const NAMES = ["after", "from", "to", "choices"];

/** Patterns that are common enough to have messages. */
const PATTERNS = new Map([
  ["^[a-z0-9]+(?:-[a-z0-9]+)*$", "slug"],
  ["^\\+[1-9]\\d{1,14}$", "phone"],
  ["^[A-Z0-9]+$", "alphanumeric"],
]);

function labelIn({ tag, messages }: Language, name: string, declared: Label = name): string {
  const labels = Object.entries(typeof declared === "string" ? { en: declared } : declared);
  const find = (wanted: string): string | undefined =>
    labels.find(([known]) => primary(known) === wanted)?.[1];
  const own = messages.get(`label.${name}`);
  return typeof own === "string" ? own : (find(primary(tag)) ?? find("en") ?? labels[0]?.[1] ?? name);
}

function fill(message: Message, { params = {}, labels }: Problem, language: Language): string {
  const slot = /\{(\w+)\}/g;
  const param = (name: string): (typeof params)[string] | undefined =>
    Object.hasOwn(params, name) ? params[name] : undefined;
  if (typeof message !== "string") {
    const values = [...message.other.matchAll(slot)].map(([, name = ""]) => param(name));
    const count = values.find((value) => typeof value === "number") ?? 0;
    message =
      (count === 0 ? message.zero : undefined) ?? message[language.plurals.select(count)] ?? message.other;
  }
  return message.replace(slot, (whole, name: string) => {
    const value = param(name) ?? whole;
    if (typeof value === "number") return language.numbers.format(value);
    const texts = [value].flat().map(String);
    return texts
      .map((text) => (NAMES.includes(name) ? labelIn(language, text, labels?.get(text)) : text))
      .join(", ");
  });
}

/** A problem's text, in the best language that has a message for it. It takes a tag or an `Accept-Language` header. */
export function renderMessage(problem: Problem, acceptLanguage?: string): string {
  const { code, params = {}, message } = problem;
  if (!lastChoice || lastChoice.header !== acceptLanguage)
    lastChoice = { header: acceptLanguage, wanted: negotiate(acceptLanguage) };
  const { wanted } = lastChoice;
  const lookUp = (keys: readonly string[], among = wanted): string | undefined => {
    for (const language of among) {
      const found = keys.map((key) => language.messages.get(key)).find((one) => one !== undefined);
      if (found !== undefined) return fill(found, problem, language);
    }
    return undefined;
  };
  const asItIs = (text: string): string => fill(text, problem, wanted[0] as Language);
  if (message !== undefined) {
    // It counts as English. One that is spelt as a code may be a key of the program's own translations.
    const preferred = wanted.slice(0, wanted.findIndex(({ tag }) => tag === "en") + 1);
    return lookUp(/^[A-Z_]+(?:\.|$)/.test(message) ? [] : [message], preferred) ?? asItIs(message);
  }
  const { format, unit, pattern, choices } = params;
  const variant =
    problem.variant ??
    ["exclusive", "orEqual"].find((flag) => params[flag]) ??
    format ??
    unit ??
    pattern ??
    choices;
  const keys = [variant, PATTERNS.get(variant as string)].map((one) => `${code}.${String(one)}`);
  const { defaultMessage } = problem;
  return (
    lookUp([...keys, code]) ??
    (defaultMessage === undefined ? (lookUp(["INVALID"]) ?? code) : asItIs(defaultMessage))
  );
}
