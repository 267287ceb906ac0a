import type { FieldNode } from "../decode/node";
import type { ChangeSet } from "../document/change";
import type { Given } from "./build/given";

/** A string is a value as the user types it: a number in any base, a label, text as it is, hex, or JSON for a struct. */
export type EditRequest =
  | { readonly kind: "set"; readonly path: string; readonly value: string | Given }
  /** Adds an element to the array at `path`: at the end without `index`, and with defaults without `value`. */
  | { readonly kind: "insert"; readonly path: string; readonly index?: number; readonly value?: string | Given }
  | { readonly kind: "duplicate"; readonly path: string }
  | { readonly kind: "remove"; readonly path: string }
  /** Writes the expected values into fields with fixable problems, those that others depend on first. */
  | { readonly kind: "fix"; readonly paths: readonly string[] }
  /** A raw edit of the bytes that come out of the `via` of the field at `path`. */
  | { readonly kind: "splice"; readonly path: string; readonly changes: ChangeSet };

/** A change that the edit made necessary, with both values as the field view shows them. */
export interface Repair {
  readonly path: string;
  readonly reason: "length" | "count" | "offset" | "padding" | "derived" | "added" | "removed";
  readonly before: string;
  readonly after: string;
}

export interface EditResult {
  /** The edit and its repairs, to be applied as one undo step. Empty if no byte changes. */
  readonly changes: ChangeSet;
  readonly repairs: readonly Repair[];
  /** What else now reads differently, new problems, and what the layout cannot repair. Each is one sentence. */
  readonly warnings: readonly string[];
}

/** The edit cannot be made, and nothing has changed. The message names the field and says why. */
export class EditRefused extends Error {
  constructor(path: string, reason: string) {
    super(path ? `${path}: ${reason}` : reason);
  }
}

/** The edit can be written, but the file would not read as it did. `force` makes it anyway. */
export class EditDamages extends EditRefused {}

/** Runs decoding work, again and again while it pauses. It may reject, to cancel the edit. */
export type Run = <T>(work: () => T) => Promise<T>;

export interface EditOptions {
  /** False writes the field alone. Default true. */
  readonly repair?: boolean;
  /** Makes an edit that would be refused for its damage, and warns of that. */
  readonly force?: boolean;
  /** For one edit of several. If all its damage is a new problem, it is made, and this is given its refusal. */
  readonly onProblem?: (refusal: EditDamages) => void;
  /** Turns the text of a `set`, once its field is found, into text that the field's own type takes. */
  readonly storedForm?: (node: FieldNode, typed: string) => string;
  readonly run?: Run;
  /** From 0 to 1, during each pass over the file. */
  readonly onProgress?: (fraction: number) => void;
}
