import { readFileSync } from "node:fs";

const DEFAULT_LIST = ["asshole", "bastard", "bitch", "bullshit", "cunt", "fuck", "fucking", "shit"];

// Chinese and Japanese put no spaces between words, so there each character stands alone and an entry is a phrase.
const WORD =
  /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}]\p{M}*|(?:(?![\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}])[\p{L}\p{N}\p{M}])+/gu;

/** The words of a text, without case, accents or invisible characters. */
function wordsOf(text: string): string[] {
  const plain = text.normalize("NFKD").replace(/[\u0300-\u036f]|\p{Default_Ignorable_Code_Point}/gu, "");
  // Through upper case, so that ß is ss.
  return plain.toUpperCase().toLowerCase().match(WORD) ?? [];
}

/** A list of words and phrases. Looking for them costs the same however long it is. */
export class BannedWords {
  private readonly phrases: ReadonlySet<string>;
  private readonly lengths: readonly number[];

  constructor(entries: readonly string[]) {
    const phrases = entries.map(wordsOf).filter(({ length }) => length > 0);
    this.phrases = new Set(phrases.map((words) => words.join(" ")));
    this.lengths = [...new Set(phrases.map(({ length }) => length))];
  }

  occurIn(text: string): boolean {
    const words = wordsOf(text);
    return words.some((_, start) =>
      this.lengths.some((length) => this.phrases.has(words.slice(start, start + length).join(" "))),
    );
  }
}

function encodingOf(bytes: Buffer): string {
  const [first, second] = bytes;
  if (first === 0xff && second === 0xfe) return "utf-16le";
  if (first === 0xfe && second === 0xff) return "utf-16be";
  // Without a mark, UTF-16 shows in the zero bytes of its ASCII characters and line ends.
  const zeros = (parity: number): number =>
    bytes.filter((byte, index) => byte === 0 && index % 2 === parity).length;
  if (bytes.includes(0)) return zeros(1) >= zeros(0) ? "utf-16le" : "utf-16be";
  return "utf-8";
}

function decode(bytes: Buffer): string {
  const encoding = encodingOf(bytes);
  let text: string | undefined;
  try {
    text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    // Node 20 reads Windows-1252 as Latin-1, which differs in these letters.
    const letters: Record<string, string> = {
      "\x8a": "Š",
      "\x8c": "Œ",
      "\x8e": "Ž",
      "\x9a": "š",
      "\x9c": "œ",
      "\x9e": "ž",
      "\x9f": "Ÿ",
    };
    const western = bytes.toString("latin1").replace(/[\x80-\x9f]/g, (byte) => letters[byte] ?? " ");
    // Western words have an accent here and there. A run of such bytes is another code page, which cannot be guessed.
    if (encoding === "utf-8" && !/[\xa1-\xff]{3}/.test(western)) text = western;
  }
  if (text === undefined || text.includes("\0"))
    throw new Error("it is not UTF-8, UTF-16 or Windows-1252: save it as UTF-8");
  return text;
}

/** Reads a list as people save one: an entry a line, or set apart by commas, semicolons or tabs. # starts a comment line. */
export function readBannedWords(path: string): BannedWords {
  const lines = decode(readFileSync(path)).split(/[\r\n\u0085\u2028\u2029]/);
  return new BannedWords(
    lines.filter((line) => !/^[\s"]*#/.test(line)).flatMap((line) => line.split(/[,;\t]/)),
  );
}

let current = new BannedWords(DEFAULT_LIST);

/** The list is the process's, so that the entity's rule has it outside a request too. */
export function useBannedWords(list: BannedWords): void {
  current = list;
}

export function hasBannedWord(text: string): boolean {
  return current.occurIn(text);
}
