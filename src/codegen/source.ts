/** Source text that `source()` leaves as it is. */
export class Code {
  constructor(readonly text: string) {}
}

/** With escapes for what cannot be seen, such as a direction mark, which would make the code read as other code. */
function literal(value: string): string {
  const escaped = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return JSON.stringify(value).replace(/[^\S ]|\p{Cf}/gu, (hidden) => hidden.split("").map(escaped).join(""));
}

/** Data as a TypeScript expression. All text goes through JSON, so none of it can become code. */
export function source(value: unknown): string {
  if (value instanceof Code) return value.text;
  if (Array.isArray(value)) return `[${value.map(source).join(", ")}]`;
  if (typeof value === "string") return literal(value);
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  const entries = Object.entries(value).filter(([, item]) => item !== undefined);
  const key = (name: string): string =>
    name === "__proto__" ? '["__proto__"]' : /^[a-z]\w*$/i.test(name) ? name : JSON.stringify(name);
  return entries.length > 0
    ? `{ ${entries.map(([name, item]) => `${key(name)}: ${source(item)}`).join(", ")} }`
    : "{}";
}

export function docComment(text: string | null | undefined, indent = ""): string {
  return text ? `${indent}/** ${text.replace(/\s+/g, " ").replaceAll("*/", "*\\/")} */\n` : "";
}
