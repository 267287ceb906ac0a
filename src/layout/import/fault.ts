import type { Span } from "../model";
import type { Diagnostic } from "../source";

/** A mistake at a place in imported text. */
export class Fault extends Error {
  constructor(
    readonly span: Span,
    message: string,
  ) {
    super(message);
  }

  get diagnostic(): Diagnostic {
    return { severity: "error", span: this.span, message: this.message };
  }
}

/** Gives a `Fault` as a value. Other errors pass through. */
export function attempt<T>(work: () => T): T | Fault {
  try {
    return work();
  } catch (error) {
    if (error instanceof Fault) return error;
    throw error;
  }
}
