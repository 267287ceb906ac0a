import { insertedLength, type ChangeSet } from "./change";

/**
 * Where a position between two bytes lies after a change set; with `unitsPerByte` 8, one between two bits.
 * Inside replaced bytes it keeps its place as far as the new ones reach. `side` says where it goes when bytes are
 * inserted exactly there: the start of a range wants to be "after" them, and its end "before".
 */
export function mapPosition(
  position: number,
  changes: ChangeSet,
  side: "before" | "after" = "after",
  unitsPerByte: 1 | 8 = 1,
): number {
  for (const splice of changes) {
    const from = splice.from * unitsPerByte;
    const to = splice.to * unitsPerByte;
    if (position < from || (position === from && side === "before")) continue;
    const newTo = from + insertedLength(splice) * unitsPerByte;
    position = position >= to ? position - to + newTo : Math.min(position, newTo);
  }
  return position;
}

/** The one stretch that holds all of a change set: it starts at `from`, ended at `oldTo`, and now ends at `newTo`. */
export interface Reach {
  readonly from: number;
  readonly oldTo: number;
  readonly newTo: number;
}

export function reachOf(changes: ChangeSet): Reach {
  let from = changes[0]?.from ?? 0;
  let newTo = from;
  let growth = 0;
  for (const splice of changes) {
    const grown = insertedLength(splice) - (splice.to - splice.from);
    from = Math.min(from, splice.from);
    newTo = Math.max(newTo, splice.to) + grown;
    growth += grown;
  }
  return { from, oldTo: newTo - growth, newTo };
}
