import type { BitOrder } from "../../bytes/order";
import type { Window } from "../tape";

export type Query =
  | { readonly mode: "hex"; readonly text: string }
  /** Without an encoding: UTF-8 and both orders of UTF-16. */
  | { readonly mode: "text"; readonly text: string; readonly encoding?: string; readonly ignoreCase?: boolean }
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

/** Gives the new content of the whole bytes that a hit touches. `old` is a copy of them. */
export type Rewrite = (hit: Hit, old: Uint8Array, window: Window) => Uint8Array;

/** A query made ready to run. Both methods throw `ScanError` for what cannot be done. */
export interface Search {
  matcher(windowBytes?: number): Matcher;
  rewrite(replacement: string): Rewrite;
}
