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

/** Why a sequence of bytes is no character. */
export type Fault = "overlong" | "lone surrogate" | "cut short" | "stray byte" | "out of range" | "unassigned";

export interface Character {
  /** One code point, as a rule. U+FFFD with a fault, and empty for an escape sequence that only switches sets. */
  readonly text: string;
  /** At least 1, at most what is left. */
  readonly byteLength: number;
  readonly fault?: Fault;
}

/** Reads the character that starts at `at`. A reader may keep state, so call it on consecutive characters. */
export type CharacterReader = (bytes: Uint8Array, at: number) => Character;

export interface Encoding {
  /** Lower case, without punctuation: `utf8`, `utf16le`, `utf32be`, `mutf8`, `ascii`, `latin1`, `cp1251`. */
  readonly id: string;
  readonly label: string;
  /** The size of a code unit: 1, 2 or 4. */
  readonly unitBytes: number;
  decode(bytes: Uint8Array): Decoded;
  /** The text of a range of the bytes, or undefined if any of it is invalid. Quicker than `decode` on short text. */
  textIn(bytes: Uint8Array, from: number, to: number): string | undefined;
  /** Whether `textIn` would give text. As a rule, it makes none to find out. */
  isValid(bytes: Uint8Array, from: number, to: number): boolean;
  encode(text: string): Encoded;
  /** The bytes taken by the character, or invalid sequence, that starts at `at`: at least 1, at most what is left. */
  charBytes(bytes: Uint8Array, at: number): number;
  reader(): CharacterReader;
  /**
   * Whether reading may start at `at` without knowing what came before. Absent where any code unit will do, because
   * a reader falls into step within one character.
   */
  readonly startsAfresh?: (bytes: Uint8Array, at: number) => boolean;
}
