import { CURSOR_ORIGIN } from "../../store/raw";
import { select, selectedBytes, useSelection, type Selection } from "../../store/selection";
import { selectionIn, shown, useShown } from "../../store/shown";
import { textSource } from "../../store/text";
import { spanAt } from "../../text/chunks";
import type { ByteRange } from "../../text/spans";

export interface Cursor extends ByteRange {
  /** The end that moves, and the end that stays. */
  readonly head: number;
  readonly anchor: number;
}

function cursorOf(selection: Selection): Cursor {
  const { from: start, to: end } = selectedBytes(selection);
  return selection.backward ? { start, end, head: start, anchor: end } : { start, end, head: end, anchor: start };
}

export const currentCursor = () => cursorOf(selectionIn(shown()));

export function useCursor(): Cursor {
  return cursorOf(
    selectionIn(
      useShown(),
      useSelection(({ selection }) => selection),
    ),
  );
}

export function selectBetween(anchor: number, head: number, reveal = true): void {
  const [bitFrom, bitTo] = [Math.min(anchor, head) * 8, Math.max(anchor, head) * 8];
  select({ space: shown().space, bitFrom, bitTo, backward: head < anchor }, { origin: CURSOR_ORIGIN, reveal });
}

export interface Move {
  readonly key: string;
  readonly extends: boolean;
  /** With Ctrl or ⌘, Home and End go to the ends of the file. */
  readonly isFar: boolean;
  readonly rowBytes: number;
  readonly pageRows: number;
}

/** From the head, a byte in the character that each key leads to. */
export const MOVES = new Map<string, (head: number, move: Move) => number>([
  ["ArrowLeft", (head) => head - 1],
  ["ArrowRight", (head) => head + 1],
  ["ArrowUp", (head, { rowBytes }) => (head < rowBytes ? head : head - rowBytes)],
  ["ArrowDown", (head, { rowBytes }) => head + rowBytes],
  ["PageUp", (head, { rowBytes, pageRows }) => head - rowBytes * pageRows],
  ["PageDown", (head, { rowBytes, pageRows }) => head + rowBytes * pageRows],
  ["Home", (head, { rowBytes, isFar }) => (isFar ? 0 : head - (head % rowBytes))],
  ["End", (head, { rowBytes, isFar }) => (isFar ? Infinity : head - (head % rowBytes) + rowBytes - 1)],
]);

/** Moves by whole characters. A character belongs to the row that it starts in. */
export async function moveCursor(move: Move): Promise<void> {
  const { start, end, head, anchor } = currentCursor();
  const isSideways = move.key === "ArrowLeft" || move.key === "ArrowRight";
  if (isSideways && start < end && !move.extends) {
    const edge = move.key === "ArrowLeft" ? start : end;
    return selectBetween(edge, edge);
  }
  const source = textSource();
  const aim = Math.max(0, Math.min(MOVES.get(move.key)?.(head, move) ?? head, source.size));
  const span = await spanAt(source, aim);
  const rowStart = aim - (aim % move.rowBytes);
  const goesPast =
    span && (move.key === "ArrowRight" ? span.byteOffset < aim : !isSideways && span.byteOffset < rowStart);
  const target = span ? span.byteOffset + (goesPast ? span.byteLength : 0) : aim;
  selectBetween(move.extends ? anchor : target, target);
}
