/** Bytes that can be read synchronously at any offset. Offsets are exact to 2^53. */
export interface ByteSource {
  readonly size: number;
  /** Exactly `length` bytes, which must lie inside the source. The caller does not write to the result. */
  read(byteOffset: number, length: number): Uint8Array;
}

export function memorySource(bytes: Uint8Array): ByteSource {
  return { size: bytes.length, read: (byteOffset, length) => bytes.subarray(byteOffset, byteOffset + length) };
}
