/** What the scan worker can do, and the messages that ask for it. */
import type { PackedPieces } from "../../document/packed";
import type { Batch, Pass } from "../../scan/batch";
import type { CompareRequest } from "../../scan/compare/bytes";
import { findAll, findNearest, replaceHits } from "../../scan/find/find";
import type { Known } from "../../scan/guess/records";
import type { HashRequest } from "../../scan/hash/algorithms";
import type { ScanInput } from "../../scan/input";
import { surveyBytes } from "../../scan/overview";
import { findStrings } from "../../scan/strings";
import { blobInput } from "./input";

/** Everything that the scan worker can do. A pass that brings much code loads it on first use. */
export const PASSES = {
  findAll,
  findNearest,
  replaceHits,
  findStrings,
  surveyBytes,
  async *hashBytes(input: ScanInput, request: HashRequest) {
    yield* (await import("../../scan/hash/algorithms")).hashBytes(input, request);
  },
  async *compareBytes(input: ScanInput, request: CompareRequest & { readonly other: Blob }) {
    yield* (await import("../../scan/compare/bytes")).compareBytes(input, blobInput(request.other), request);
  },
  async *proposeRecords(input: ScanInput, known: Known) {
    yield* (await import("../../scan/guess/records")).proposeRecords(input, known);
  },
};

export type PassName = keyof typeof PASSES;
export type RequestOf<Name extends PassName> = Parameters<(typeof PASSES)[Name]>[1];
export type ItemOf<Name extends PassName> = ReturnType<(typeof PASSES)[Name]> extends Pass<infer Item> ? Item : never;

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
