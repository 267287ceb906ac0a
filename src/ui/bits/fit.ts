/** In pixels, as BitsView.css draws them. */
const WIDEST_CELL = 17;
const NARROWEST_CELL = 9;
const BYTE_GAP = 12;
const SCROLLBAR = 20;

/** Fits a row into `room` pixels: by narrowing the cells, and then by halving the row unless its length is set. */
export function fitBits(
  room: number,
  chosenRowBytes?: number,
): { readonly rowBytes: number; readonly cellWidth: number } {
  const cellWidthAt = (rowBytes: number) => Math.floor(((room - SCROLLBAR) / rowBytes - BYTE_GAP) / 8);
  const rowBytes = chosenRowBytes ?? [16, 8, 4, 2].find((count) => cellWidthAt(count) > NARROWEST_CELL) ?? 1;
  return { rowBytes, cellWidth: Math.max(Math.min(cellWidthAt(rowBytes), WIDEST_CELL), NARROWEST_CELL) };
}
