import type { Span } from "../model";
import type { Diagnostic } from "../source";
import { closest, misspelt } from "../suggest";

/** Ends the compiling of one statement. The compiler records the diagnostic and goes on to the next. */
export class Failure extends Error {
  constructor(readonly diagnostic: Diagnostic) {
    super(diagnostic.message);
  }
}

export function spanOf({ from, to, file }: Span): Span {
  return file === undefined ? { from, to } : { from, to, file };
}

export function fail(at: Span, message: string, fix?: Diagnostic["fix"]): never {
  throw new Failure({ severity: "error", span: spanOf(at), message, ...(fix && { fix }) });
}

/** `what` is the kind of name: "type", "function". */
export function failUnknown(at: Span & { readonly text: string }, what: string, known: Iterable<string>): never {
  throw new Failure(misspelt(spanOf(at), `unknown ${what} ${at.text}`, closest(at.text, known)));
}
