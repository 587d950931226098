import { parseDateTime } from "./date-time.js";

const LOCAL = /^\d{4}-\d\d-\d\d[T ]\d\d:\d\d(:\d\d(?:\.\d+)?)?$/;
const DAY = 86_400_000;

/** Gives the milliseconds by which the zone's clocks are ahead of UTC at an instant. It throws for an unknown zone. */
export function offsetsIn(timeZone: string | undefined): (instant: number) => number {
  const clock = new Intl.DateTimeFormat("en", { timeZone, timeZoneName: "longOffset" });
  return (instant) => {
    const [, sign, hours = 0, minutes = 0, seconds = 0] =
      /GMT([+−-])(\d+):(\d+)(?::(\d+))?/.exec(clock.format(instant)) ?? [];
    return (sign === "+" ? 1000 : -1000) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds));
  };
}

/**
 * The instant of `datetime-local` text: the earlier if the clocks show that time twice, and null if they skip it.
 * Other text gives `undefined`.
 */
export function fromLocal(text: string, offsetAt: (instant: number) => number): Date | null | undefined {
  const match = LOCAL.exec(text);
  const shown = match && parseDateTime(`${text.replace(" ", "T")}${match[1] ? "" : ":00"}Z`)?.getTime();
  if (shown == null) return undefined;
  const candidates = [shown - DAY, shown + DAY].map((near) => shown - offsetAt(near));
  const instant = candidates.find((candidate) => candidate + offsetAt(candidate) === shown);
  return instant === undefined ? null : new Date(instant);
}

/** An instant as `datetime-local` text, with no seconds unless it has some. */
export function toLocal(instant: Date, offsetAt: (instant: number) => number): string {
  return new Date(+instant + offsetAt(+instant)).toISOString().replace(/(?::00)?\.000Z$|Z$/, "");
}
