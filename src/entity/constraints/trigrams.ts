/** pg_trgm's similarity of two sets of trigrams, each in ascending order. */
function similarity(a: Int32Array, b: Int32Array): number {
  let shared = 0;
  for (let [i, j] = [0, 0]; i < a.length && j < b.length;) {
    const difference = (a[i] as number) - (b[j] as number);
    if (difference === 0) shared++;
    if (difference <= 0) i++;
    if (difference >= 0) j++;
  }
  return Math.fround(shared / (a.length + b.length - shared));
}

/** The sets with numbers for their trigrams, in which the rarest come first. */
function byRarity(sets: readonly (readonly string[] | null)[]): Int32Array[] {
  const counts = new Map<string, number>();
  for (const set of sets)
    for (const trigram of set ?? []) counts.set(trigram, (counts.get(trigram) ?? 0) + 1);
  const ranks = new Map([...counts].sort((a, b) => a[1] - b[1]).map(([trigram], rank) => [trigram, rank]));
  return sets.map((set) => Int32Array.from(set ?? [], (trigram) => ranks.get(trigram) ?? 0).sort());
}

/**
 * Says for each text, given as its trigrams, whether one before it is at least this similar.
 * Two such texts must share one of the few rarest trigrams of each, so only texts that do are compared.
 */
export function resemblesEarlier(texts: readonly (readonly string[] | null)[], threshold: number): boolean[] {
  const sets = byRarity(texts);
  const holders = new Map<number, number[]>();
  const comparedWith = new Int32Array(sets.length).fill(-1);
  return sets.map((set, index) => {
    const rarest = set.subarray(0, set.length - Math.ceil(set.length * threshold - 1e-4) + 1);
    const isSimilar = (other: number): boolean => {
      if (comparedWith[other] === index) return false;
      comparedWith[other] = index;
      return similarity(set, sets[other] as Int32Array) >= Math.fround(threshold);
    };
    const found = rarest.some((trigram) => holders.get(trigram)?.some(isSimilar));
    for (const trigram of rarest) {
      const known = holders.get(trigram);
      if (known) known.push(index);
      else holders.set(trigram, [index]);
    }
    return found;
  });
}
