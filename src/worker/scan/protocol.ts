import type { PackedPieces } from "../../document/packed";
import type { Batch } from "../../scan/batch";
import type { ItemOf, PassName, RequestOf } from "./passes";

/** A worker takes one order at a time, and answers with batches and then one other reply. */
export interface Order<Name extends PassName = PassName> {
  readonly name: Name;
  readonly request: RequestOf<Name>;
  readonly file: Blob;
  /** The edited document. */
  readonly pieces: PackedPieces;
}

/** "give way" may come at any time, and has no reply. */
export type Message = Order | "give way";

export type Reply<Name extends PassName = PassName> =
  | { readonly kind: "batch"; readonly batch: Batch<ItemOf<Name>> }
  | { readonly kind: "done" }
  | { readonly kind: "failed"; readonly message: string };
