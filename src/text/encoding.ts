export interface Decoded {
  /** With U+FFFD for each invalid sequence. A byte-order mark stays in as U+FEFF. */
  readonly text: string;
  /** The offset of the first invalid sequence, if there is one. */
  readonly invalidAt?: number;
}

export type Encoded =
  | { readonly kind: "bytes"; readonly bytes: Uint8Array }
  /** Each character that the encoding lacks, once. */
  | { readonly kind: "missing"; readonly characters: readonly string[] };

export interface Encoding {
  /** Lower case, without punctuation: `utf8`, `utf16le`, `utf32be`, `mutf8`, `ascii`, `latin1`, `cp1251`. */
  readonly id: string;
  readonly label: string;
  /** The size of a code unit: 1, 2 or 4. */
  readonly unitBytes: number;
  decode(bytes: Uint8Array): Decoded;
  encode(text: string): Encoded;
  /** The bytes taken by the character, or invalid sequence, that starts at `at`: at least 1, at most what is left. */
  charBytes(bytes: Uint8Array, at: number): number;
}
