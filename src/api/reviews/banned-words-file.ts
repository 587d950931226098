import { isUtf8 } from "node:buffer";
import { readFileSync } from "node:fs";
import { BannedWords } from "./banned-words.js";

const LINE_END = /\r\n|[\r\n\u0085\u2028\u2029]/;
/** A comment, or the line in which a spreadsheet names its separator. */
const COMMENT = /^[\s"]*(?:#|sep=)/;

// A file does not say which code page it is in, so a line is taken for Windows-1252 only where that cannot be wrong.
/** In the Central European and Turkish code pages, these bytes are the same letters but for the accent. */
const SAME_ELSEWHERE = /[áâãäçéêëíîñóôõöùúûüß]/gi;
/** These bytes are consonants in Windows-1250, such as č and ř, and there they stand beside vowels. */
const VOWEL_AMONG_CONSONANTS = /(?<![aeiouy\xc0-\xff])[àåæèòø](?![aeiouy\xc0-\xff])/gi;
/** Western words have an accent here and there. A run of such bytes is another alphabet. */
const RUN_OF_ACCENTS = /[\x80-\xff]{3}/;

function isSurelyWestern(line: string): boolean {
  const rest = line.replace(VOWEL_AMONG_CONSONANTS, "").replace(SAME_ELSEWHERE, "");
  return !RUN_OF_ACCENTS.test(line) && !/[\x80-\xff]/.test(rest);
}

/** Each line by itself, because a program with another code page may have added some. */
function singleByteLines(bytes: Buffer): string[] {
  return bytes
    .toString("latin1")
    .split(/\r\n?|\n/)
    .flatMap((line, index) => {
      const own = Buffer.from(line, "latin1");
      // UTF-16 with no mark and no zero byte, as in one Cyrillic word, passes for ASCII with control characters.
      const readable = !own.some((byte) => byte < 0x09 || byte === 0x0e);
      if (readable && isUtf8(own)) return own.toString().split(LINE_END);
      if (COMMENT.test(line) || (readable && isSurelyWestern(line))) return line;
      throw new Error(`line ${index + 1} is not UTF-8, and its code page cannot be told: save it as UTF-8`);
    });
}

function utf16Lines(bytes: Buffer, encoding: string): string[] {
  const mixed = new Error("it is only partly UTF-16, or has a stray zero byte: save it as UTF-8");
  // A word and a line end with no zero bytes between them would be read as Chinese.
  if (/[a-z]{3}\r\n|[a-z]{4}\n(?!\0)/i.test(bytes.toString("latin1"))) throw mixed;
  let text: string;
  try {
    text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    throw mixed;
  }
  if (text.includes("\0")) throw mixed;
  return text.split(LINE_END);
}

function linesOf(bytes: Buffer): string[] {
  const [first, second] = bytes;
  if (first === 0xff && second === 0xfe) return utf16Lines(bytes, "utf-16le");
  if (first === 0xfe && second === 0xff) return utf16Lines(bytes, "utf-16be");
  if (!bytes.includes(0)) return singleByteLines(bytes);
  // Without a mark, UTF-16 shows in the zero bytes of its ASCII characters and line ends.
  const zeros = (parity: number): number =>
    bytes.filter((byte, index) => byte === 0 && index % 2 === parity).length;
  return utf16Lines(bytes, zeros(1) >= zeros(0) ? "utf-16le" : "utf-16be");
}

/** Reads a list as people save one: an entry a line, or set apart by commas, semicolons or tabs. # starts a comment line. */
export function readBannedWords(path: string): BannedWords {
  const lines = linesOf(readFileSync(path)).filter((line) => !COMMENT.test(line));
  return new BannedWords(lines.flatMap((line) => line.split(/[,;\t]/)));
}
