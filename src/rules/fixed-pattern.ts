/** A letter, digit or hyphen, or a class of those, with the number of times that it stands. */
const PIECE = /(\[(?:[\w-]|\\[dw])+\]|\\[dw]|[\w-])(?:\{(\d\d?)\})?/gy;

/**
 * A pattern such as `^[A-Z]{3}-\d{4}$` allows certain ASCII characters at each place. This gives each place's table, with
 * 1 at their codes. Looking them up takes less time than starting a regular expression. Other patterns give `undefined`.
 */
export function placesOf(pattern: string): Uint8Array[] | undefined {
  const pieces = [...pattern.slice(1).matchAll(PIECE)];
  if (`^${pieces.map(([whole]) => whole).join("")}$` !== pattern) return undefined;
  return pieces.flatMap(([, piece = "", times = 1]) => {
    const expression = new RegExp(piece);
    const table = Uint8Array.from({ length: 128 }, (_, code) =>
      Number(expression.test(String.fromCharCode(code))),
    );
    return Array<Uint8Array>(Number(times)).fill(table);
  });
}
