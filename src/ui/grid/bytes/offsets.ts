export interface OffsetFormat {
  readonly radix: 10 | 16;
  readonly digits: number;
}

/** Wide enough for every offset of the file, so that columns stay aligned. */
export function offsetFormat(sizeBytes: number, radix: 10 | 16): OffsetFormat {
  return { radix, digits: Math.max(sizeBytes.toString(radix).length, 8) };
}

export function formatOffset(byteOffset: number, { radix, digits }: OffsetFormat): string {
  return byteOffset
    .toString(radix)
    .toUpperCase()
    .padStart(digits, radix === 16 ? "0" : " ");
}

/** The width of the offset column in pixels, as ByteGrid.css draws it. */
export function offsetColumnWidth({ digits }: OffsetFormat): number {
  return Math.ceil(digits * 7.8) + 24;
}
