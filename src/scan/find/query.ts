import { firstIndex } from "../../bytes/first-index";
import type { BitOrder, Endian } from "../../bytes/order";
import type { Extent } from "../input";
import type { Window } from "../tape";

export interface TextQuery {
  readonly mode: "text";
  readonly text: string;
  /** Without one: `narrow` and both orders of UTF-16. */
  readonly encoding?: string;
  /** UTF-8 unless given. */
  readonly narrow?: string;
  /** The order of UTF-16 that reads as well in either. */
  readonly endian?: Endian;
  /** Set where the whole file is text in `encoding`: the offset at which its units begin. */
  readonly unitShift?: number;
  readonly ignoreCase?: boolean;
}

export type Query =
  | { readonly mode: "hex"; readonly text: string }
  | TextQuery
  | { readonly mode: "bits"; readonly text: string; readonly bitOrder?: BitOrder }
  | { readonly mode: "regex"; readonly text: string; readonly ignoreCase?: boolean }
  /** `bits` confines the search to types of that width. */
  | { readonly mode: "value"; readonly text: string; readonly bits?: number };

export interface Hit {
  readonly bitFrom: number;
  readonly bitTo: number;
  /** The encodings or number types that match here. The first gives the hit its length. */
  readonly forms: readonly string[];
}

/** Where a matcher reports. A `Tally` is one. */
export interface HitSink {
  admit(): boolean;
  push(hit: Hit): void;
}

/** One search in progress. It is given consecutive windows of its own buffer, and reports hits in order. */
export interface Matcher {
  readonly buffer: Uint8Array;
  /** How many bytes it needs to see after the last place at which a hit may start. */
  readonly reach: number;
  match(window: Window, sink: HitSink): void;
}

export interface NumberType {
  readonly kind: "u" | "i" | "f64" | "f32" | "f16" | "bf16";
  readonly bits: number;
  readonly endian: Endian;
}

export interface TextField {
  readonly kind: "text";
  readonly encoding: string;
  /** Without the mark, the length, the terminator and the padding. */
  readonly content: Extent;
  /** Whether the field's size can follow its text; or else the code unit that fills it out, if there is one. */
  readonly filler: "resizes" | Uint8Array | undefined;
}

/** A field of the layout that says what its bytes are. "other" is what cannot be written as whole, plain bytes. */
export interface TypedField extends Extent {
  readonly path: string;
  readonly type: NumberType | TextField | { readonly kind: "other" };
}

/** What says how a hit is to be read and written. */
export interface Typing {
  /** Those at or near the hits, in order and apart. */
  readonly fields: readonly TypedField[];
  /** The name of the type for a value outside them. */
  readonly numberType?: string;
}

/** The bits that a hit stands for, and the new content of the whole bytes that they touch. */
interface Rewritten extends Pick<Hit, "bitFrom" | "bitTo"> {
  /** `old` is a copy of those bytes. */
  readonly write: (old: Uint8Array) => Uint8Array;
  /** The type or encoding that is written. */
  readonly form?: string;
  readonly field?: TypedField;
}

/** Undefined leaves the hit alone: it is not what was searched for, in the type that the bytes have. */
export type Rewrite = (hit: Hit, window: Window) => Rewritten | undefined;

/** A query made ready to run. Both methods throw `ScanError` for what cannot be done. */
export interface Search {
  matcher(windowBytes?: number): Matcher;
  rewrite(replacement: string, typing: Typing): Rewrite | Promise<Rewrite>;
}

/** The fields that share a byte with an extent. */
export function fieldsOver(fields: readonly TypedField[], { from, to }: Extent): TypedField[] {
  const first = firstIndex(fields, (field) => field.to > from);
  return fields.slice(
    first,
    firstIndex(fields, (field) => field.from >= to),
  );
}
