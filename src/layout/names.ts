/** Names that are safe to write into layout text and generated code, and the name that a misspelt one meant. */

const LONGEST = 100;

/** ASCII letters, digits and `_`, with no digit first. Accents are dropped, and each run of the rest becomes `_`. */
export function identifier(name: string): string {
  const plain = name.slice(0, LONGEST).normalize("NFKD").replace(/\p{M}/gu, "").replace(/\W+/g, "_");
  return /^(\d|$)/.test(plain) ? `_${plain}` : plain;
}

/** Gives a function that turns any text into an identifier that it has not given before, and that is not reserved. */
export function uniqueNames(reserved: Iterable<string> = []): (wanted: string) => string {
  const taken = new Set(reserved);
  const tries = new Map<string, number>();
  return (wanted) => {
    const base = identifier(wanted);
    let name = base;
    while (taken.has(name)) {
      const count = (tries.get(base) ?? 1) + 1;
      tries.set(base, count);
      name = `${base}_${count}`;
    }
    taken.add(name);
    return name;
  };
}

const LONGEST_WORD = 64;

/** Insertions, deletions, substitutions and swaps of neighbours. */
function editDistance(a: string, b: string): number {
  let twoBack: number[] = [];
  let previous = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const swapped = a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      row[j] = Math.min(
        (previous[j] ?? Infinity) + 1,
        (row[j - 1] ?? Infinity) + 1,
        (previous[j - 1] ?? Infinity) + Number(a[i - 1] !== b[j - 1]),
        swapped ? (twoBack[j - 2] ?? Infinity) + 1 : Infinity,
      );
    }
    [twoBack, previous] = [previous, row];
  }
  return previous[b.length] ?? Infinity;
}

/** The candidate that `word` is most likely a misspelling of, if any is near enough. Letter case costs nothing. */
export function closest(word: string, candidates: Iterable<string>): string | undefined {
  if (word.length > LONGEST_WORD) return undefined;
  let best: string | undefined;
  let bound = Math.min(word.length, Math.floor(word.length / 4) + 2);
  for (const candidate of candidates) {
    if (candidate === word || Math.abs(candidate.length - word.length) >= bound) continue;
    const distance = editDistance(word.toLowerCase(), candidate.toLowerCase());
    if (distance < bound) [best, bound] = [candidate, distance];
  }
  return best;
}
