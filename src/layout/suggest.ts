import type { Span } from "./model";
import type { Diagnostic } from "./source";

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

/** An error at `span`, which offers `guess` in its place. */
export function misspelt(span: Span, message: string, guess: string | undefined): Diagnostic {
  if (guess === undefined) return { severity: "error", span, message };
  const fix = { label: `Change to ${guess}`, edits: [{ from: span.from, to: span.to, insert: guess }] };
  return { severity: "error", span, message: `${message}; did you mean ${guess}?`, fix };
}
