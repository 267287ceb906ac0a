/** In pixels, as HexView.css draws them. */
const WIDEST_CELL = 29;
const NARROWEST_CELL = 21;
const TEXT_CELL = 9;
const GROUP_GAP = 8;
/** The gap between the columns, the margin after them, and the scrollbar. */
const FIXED = 14 + 6 + 20;

export interface Fit {
  readonly rowBytes: number;
  readonly cellWidth: number;
  /** The width of the hex column, which a short last row has too. */
  readonly hexWidth: number;
}

/** Fits the columns into `room` pixels: by narrowing the cells, and then by halving the row unless its length is set. */
export function fitRow(room: number, groupBytes: number, chosenRowBytes?: number): Fit {
  const gapsAt = (rowBytes: number) => (groupBytes > 1 ? (Math.ceil(rowBytes / groupBytes) - 1) * GROUP_GAP : 0);
  const cellWidthAt = (rowBytes: number) => Math.floor((room - FIXED - gapsAt(rowBytes)) / rowBytes) - TEXT_CELL;
  const rowBytes = chosenRowBytes ?? [32, 16, 8].find((count) => cellWidthAt(count) >= NARROWEST_CELL) ?? 4;
  const widest = groupBytes > 1 ? NARROWEST_CELL : WIDEST_CELL;
  const cellWidth = Math.max(Math.min(cellWidthAt(rowBytes), widest), NARROWEST_CELL);
  return { rowBytes, cellWidth, hexWidth: rowBytes * cellWidth + gapsAt(rowBytes) };
}
