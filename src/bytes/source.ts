/** Bytes that can be read synchronously at any offset. Offsets are exact to 2^50, since positions count bits. */
export interface ByteSource {
  readonly size: number;
  /** Exactly `length` bytes, which must lie inside the source. The caller does not write to the result. */
  read(byteOffset: number, length: number): Uint8Array;
}

export function memorySource(bytes: Uint8Array): ByteSource {
  return { size: bytes.length, read: (byteOffset, length) => bytes.subarray(byteOffset, byteOffset + length) };
}

export function joinBytes(parts: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  const joined = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  parts.reduce((at, part) => (joined.set(part, at), at + part.length), 0);
  return joined;
}

export function sameBytes(a: Uint8Array, b: Uint8Array): boolean {
  return a.length === b.length && a.every((byte, at) => byte === b[at]);
}
