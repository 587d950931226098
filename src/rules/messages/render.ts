import type { Params, Problem } from "../issue.js";
import { en } from "./en.js";

/** A text with `{param}` slots, or one for each plural category of the first number that it names. */
export type Message = string | ({ other: string } & Partial<Record<Intl.LDMLPluralRule, string>>);

/** Messages by code. A key such as `INVALID_FORMAT.email` narrows a code by its `format` param. */
export type Catalogue = Readonly<Record<string, Message>>;

interface Language {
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
  const primary = (tag: string): string => tag.split("-")[0] ?? "";
  const tags = ranges.flatMap(({ tag }) => [
    tag,
    primary(tag),
    ...[...languages.keys()].filter((known) => primary(known) === primary(tag)),
  ]);
  return [...tags, "en"].flatMap((tag) => languages.get(tag) ?? []);
}

function fill(message: Message, params: Params, { plurals, numbers }: Language): string {
  const slot = /\{(\w+)\}/g;
  const param = (name: string): Params[string] | undefined =>
    Object.hasOwn(params, name) ? params[name] : undefined;
  if (typeof message !== "string") {
    const values = [...message.other.matchAll(slot)].map(([, name = ""]) => param(name));
    const count = values.find((value) => typeof value === "number") ?? 0;
    message = message[plurals.select(count)] ?? message.other;
  }
  return message.replace(slot, (whole, name: string) => {
    const value = param(name) ?? whole;
    if (typeof value === "number") return numbers.format(value);
    return typeof value === "object" ? value.join(", ") : String(value);
  });
}

/** An issue's text, in the best language that has a message for its code. */
export function renderMessage(problem: Problem, acceptLanguage?: string): string {
  const { code, params = {} } = problem;
  const variant = ["exclusive", "orEqual"].find((flag) => params[flag]) ?? params.format ?? params.unit;
  if (!lastChoice || lastChoice.header !== acceptLanguage)
    lastChoice = { header: acceptLanguage, wanted: negotiate(acceptLanguage) };
  const { wanted } = lastChoice;
  const lookUp = (find: (messages: Language["messages"]) => Message | undefined): string | undefined => {
    for (const language of wanted) {
      const message = find(language.messages);
      if (message !== undefined) return fill(message, params, language);
    }
    return undefined;
  };
  return (
    lookUp(
      (messages) => problem.message ?? messages.get(`${code}.${String(variant)}`) ?? messages.get(code),
    ) ??
    lookUp((messages) => problem.defaultMessage ?? messages.get("INVALID")) ??
    code
  );
}
