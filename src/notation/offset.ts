import { parseInteger } from "../bytes/integer";
import { visibleText } from "../text/visible";

const MAX_OFFSET_TEXT = 200;
const UNITS: Partial<Record<string, bigint>> = { k: 1n << 10n, m: 1n << 20n, g: 1n << 30n, t: 1n << 40n };

export interface Place {
  readonly cursor: number;
  readonly size: number;
}

function readNumber(word: string, size: bigint): bigint {
  if (word === "end") return size;
  const [, percent] = /^(\d+(?:\.\d+)?) *%$/.exec(word) ?? [];
  if (percent) return (size * BigInt(Math.round(Number(percent) * 1e6))) / 100_000_000n;
  const [, count, unit = ""] = /^(\d+) *([kmgt])(?:ib)?$/.exec(word) ?? [];
  if (count) return BigInt(count) * (UNITS[unit] ?? 1n);
  // Eight digits or more after a leading zero are an offset as the views and most dumps print it.
  const plain = /^0[0-9a-f]{7,}$/.test(word) ? undefined : parseInteger(word);
  const value = plain ?? parseInteger(`0x${word.replace(/^\$|[h:]$/, "")}`);
  if (value !== undefined) return BigInt(value);
  throw new Error(
    word ? `“${visibleText(word)}” is not a number. Try 1254, 0x4E6, +16 or end-4.` : "A number is missing.",
  );
}

/**
 * Reads a sum of products, such as `0x36 + 3*60` or `end-4`; one that begins with a sign counts from the cursor.
 * Digits that can only be hex are hex. The result is not checked against the size.
 */
export function readOffset(text: string, { cursor, size }: Place): number {
  if (text.length > MAX_OFFSET_TEXT) throw new Error(`An offset has at most ${MAX_OFFSET_TEXT} characters.`);
  const plain = text.normalize("NFKC").replaceAll("−", "-").trim().toLowerCase();
  let sum = /^[+-]/.test(plain) ? BigInt(cursor) : 0n;
  for (const term of plain.split(/(?=[+-])/)) {
    const factors = term.replace(/^[+-]/, "").split("*");
    const product = factors.reduce((result, word) => result * readNumber(word.trim(), BigInt(size)), 1n);
    sum += term.startsWith("-") ? -product : product;
  }
  if (!Number.isSafeInteger(Number(sum))) throw new Error("That number is too large.");
  return Number(sum);
}

/** An offset, or two with `..` between them, the second of which may count from the first. Both lie in the file. */
export function readOffsetRange(text: string, place: Place): { readonly from: number; readonly to: number } {
  const [first = "", ...rest] = text.split("..");
  const from = readOffset(first, place);
  const to = rest.length ? readOffset(rest.join(".."), { ...place, cursor: from }) : from;
  if (from < 0) throw new Error(`That is ${-from} before the start. To count from the end, write end-4.`);
  if (to < from) throw new Error("The range ends before it starts.");
  if (to > place.size)
    throw new Error(`That is past the end, which is at ${place.size} (0x${place.size.toString(16).toUpperCase()}).`);
  return { from, to };
}
