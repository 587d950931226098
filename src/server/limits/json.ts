import { LimitError, LIMITS } from "./limits.js";

/** The index of the quote that ends the string which starts at `start`. */
function endOfString(text: string, start: number): number {
  let index = start + 1;
  while (index < text.length && text[index] !== '"') index += text[index] === "\\" ? 2 : 1;
  return index;
}

/**
 * Throws if a request's JSON is past a limit. It reads the text, because parsing is what the limits must keep short.
 * Text that is no JSON is left for the parser to refuse.
 */
export function assertJsonLimits(text: string): void {
  // How many keys each of the open lists and objects has had.
  const open: number[] = [];
  let values = 1;
  for (let index = 0; index < text.length; index++) {
    switch (text[index]) {
      case '"':
        index = endOfString(text, index);
        break;
      case "[":
      case "{":
        values++;
        // The request and its `variables` are not levels of a value.
        if (open.push(0) - 2 > LIMITS.variableDepth)
          throw new LimitError("variableDepth", "levels of nesting in a value");
        break;
      case "]":
      case "}":
        open.pop();
        break;
      case ",":
        values++;
        break;
      case ":": {
        const keys = (open.pop() ?? 0) + 1;
        if (keys > LIMITS.keys) throw new LimitError("keys", "keys in an object");
        open.push(keys);
      }
    }
    if (values > LIMITS.values) throw new LimitError("values", "values in the JSON");
  }
}
