/** Mistakes in layout text, in any language. */
import type { Span } from "./model";
import { closest } from "./names";
import type { Diagnostic } from "./source";

/** Ends the work on one statement or declaration. A front end records the diagnostic and goes on to the next. */
export class Failure extends Error {
  constructor(
    readonly span: Span,
    message: string,
    private readonly fix?: Diagnostic["fix"],
  ) {
    super(message);
  }

  get diagnostic(): Diagnostic {
    const { span, message, fix } = this;
    return { severity: "error", span, message, ...(fix && { fix }) };
  }
}

export function spanOf({ from, to, file }: Span): Span {
  return file === undefined ? { from, to } : { from, to, file };
}

export function fail(at: Span, message: string, fix?: Diagnostic["fix"]): never {
  throw new Failure(spanOf(at), message, fix);
}

/** An error at `span`, which offers `guess` in its place. */
export function misspelt(span: Span, message: string, guess: string | undefined): Diagnostic {
  if (guess === undefined) return { severity: "error", span, message };
  const fix = { label: `Change to ${guess}`, edits: [{ from: span.from, to: span.to, insert: guess }] };
  return { severity: "error", span, message: `${message}; did you mean ${guess}?`, fix };
}

export function failMisspelt(at: Span, message: string, guess: string | undefined): never {
  const diagnostic = misspelt(at, message, guess);
  fail(at, diagnostic.message, diagnostic.fix);
}

/** `what` is the kind of name: "type", "function". */
export function failUnknown(at: Span & { readonly text: string }, what: string, known: Iterable<string>): never {
  failMisspelt(at, `unknown ${what} ${at.text}`, closest(at.text, known));
}

/** Gives a `Failure` as a value. Other errors pass through. */
export function attempt<T>(work: () => T): T | Failure {
  try {
    return work();
  } catch (error) {
    if (error instanceof Failure) return error;
    throw error;
  }
}
