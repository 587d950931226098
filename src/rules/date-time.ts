const DATE = /^(\d{4})-(\d\d)-(\d\d)$/;
const DATE_TIME =
  /^(\d{4}-\d\d-\d\d)T((?:[01]\d|2[0-3]):[0-5]\d):([0-5]\d|60)(?:\.(\d+))?(Z|[+-](?:[01]\d|2[0-3]):[0-5]\d)$/i;

/** RFC 3339's full-date, on a day that exists. */
export function isDate(text: string): boolean {
  if (!DATE.test(text)) return false;
  const date = new Date(text);
  return !Number.isNaN(date.getTime()) && date.toISOString().startsWith(text);
}

/** Reads RFC 3339's date-time, to the millisecond. A leap second is read as the second after it. */
export function parseDateTime(text: string): Date | undefined {
  const match = DATE_TIME.exec(text);
  if (!match) return undefined;
  const [, day = "", minute = "", second = "", fraction = "", offset = ""] = match;
  if (!isDate(day)) return undefined;
  const start = new Date(`${day}T${minute}:00${offset.toUpperCase()}`);
  if (second === "60" && (start.getUTCHours() !== 23 || start.getUTCMinutes() !== 59)) return undefined;
  return new Date(start.getTime() + Number(second) * 1000 + Number(fraction.slice(0, 3).padEnd(3, "0")));
}

/** The instant of a date or a date-time text, if it lies in the years that both RFC 3339 and PostgreSQL have. */
export function toInstant(value: unknown): Date | undefined {
  const date = typeof value === "string" ? parseDateTime(value) : value;
  if (!(date instanceof Date)) return undefined;
  const year = date.getUTCFullYear();
  return year >= 1 && year <= 9999 ? date : undefined;
}

/** The seconds since midnight of a time such as 9:30 or 18:00:05.25, as decimal text. The day ends at 24:00. */
export function secondsOfDay(text: string): string | undefined {
  const match = /^(\d\d?):([0-5]\d)(?::([0-5]\d)(\.\d{1,9})?)?$/.exec(text);
  if (!match) return undefined;
  const [, hours, minutes, seconds = 0, fraction = ""] = match;
  const total = `${Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds)}${fraction}`;
  return Number(total) <= 86_400 ? total : undefined;
}
