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

  get size(): number {
    return this.phrases.size;
  }

  occurIn(text: string): boolean {
    const words = wordsOf(text);
    return words.some((_, start) =>
      this.lengths.some((length) => this.phrases.has(words.slice(start, start + length).join(" "))),
    );
  }
}

let current = new BannedWords(DEFAULT_LIST);

/** The list is the process's, so that the entity's rule has it outside a request too. */
export function useBannedWords(list: BannedWords): void {
  current = list;
}

export function hasBannedWord(text: string): boolean {
  return current.occurIn(text);
}
