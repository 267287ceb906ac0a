/** Row -1 is the header, and column -1 the elements' indexes. */
export interface Cursor {
  readonly row: number;
  readonly column: number;
  /** The element that it is on. It stays with that when an edit, a sort or a filter moves the rows. */
  readonly index?: number;
}

interface Extent {
  readonly rows: number;
  readonly columns: number;
  readonly pageRows: number;
}

/** Undefined for a key that does not move the cursor. */
export function movedCursor(
  { row, column }: Cursor,
  key: string,
  isToEdge: boolean,
  extent: Extent,
): Cursor | undefined {
  const moves: Record<string, readonly [number, number]> = {
    ArrowUp: [row - 1, column],
    ArrowDown: [row + 1, column],
    ArrowLeft: [row, column - 1],
    ArrowRight: [row, column + 1],
    PageUp: [Math.max(0, row - extent.pageRows), column],
    PageDown: [row + extent.pageRows, column],
    Home: isToEdge ? [0, column] : [row, 0],
    End: isToEdge ? [Infinity, column] : [row, Infinity],
  };
  const move = moves[key];
  const bounded = (place: number, count: number) => Math.max(-1, Math.min(place, count - 1));
  return move && { row: bounded(move[0], extent.rows), column: bounded(move[1], extent.columns) };
}
