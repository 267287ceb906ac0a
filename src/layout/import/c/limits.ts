import type { Span } from "../../model";

export const MAX_HEADER_CHARACTERS = 8_000_000;
/** Tokens read from includes and made by macros, together. Templates may be read for as many again. */
export const MAX_EXPANSION_TOKENS = 1_000_000;
/** Includes in includes, macros in macros, brackets in brackets, and types in types. */
const MAX_NESTING = 200;
export const MAX_TYPE_BYTES = 2 ** 48;

/** Ends the import, where a `Failure` only spoils the declaration that holds it. */
export class Refusal extends Error {
  constructor(
    readonly span: Span,
    message: string,
  ) {
    super(message);
  }
}

export function checkNesting(depth: number, what: string, span: Span): void {
  if (depth > MAX_NESTING) throw new Refusal(span, `${what} nest deeper than the limit of ${MAX_NESTING}`);
}

export class Budget {
  private left = MAX_EXPANSION_TOKENS;

  spend(tokens: number, span: Span): void {
    this.left -= tokens;
    if (this.left >= 0) return;
    const limit = MAX_EXPANSION_TOKENS.toLocaleString("en");
    throw new Refusal(span, `Macros and includes expand to more than the limit of ${limit} tokens`);
  }
}
