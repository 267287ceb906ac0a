import { visibleText } from "../../../text/visible";
import { Failure } from "../../failure";
import type { Token } from "./lexer";
import { checkNesting } from "./limits";

const OPENERS = new Set(["(", "[", "{"]);
const CLOSERS = new Set([")", "]", "}"]);

export class TokenStream {
  position = 0;
  private depth = 0;
  private readonly end: Token;

  /** `fallback` locates the end of an empty stream. */
  constructor(
    readonly tokens: readonly Token[],
    fallback?: Token,
  ) {
    this.end = { kind: "end", text: "", span: (tokens.at(-1) ?? fallback)?.span ?? { from: 0, to: 0 } };
  }

  get atEnd(): boolean {
    return this.position >= this.tokens.length;
  }

  peek(ahead = 0): Token {
    return this.tokens[this.position + ahead] ?? this.end;
  }

  next(): Token {
    const token = this.peek();
    if (!this.atEnd) this.position++;
    return token;
  }

  at(...texts: string[]): boolean {
    return texts.includes(this.peek().text);
  }

  take(...texts: string[]): Token | undefined {
    return this.at(...texts) ? this.next() : undefined;
  }

  expect(text: string): Token {
    if (!this.at(text)) throw this.unexpected(text);
    return this.next();
  }

  unexpected(wanted: string): Failure {
    const found = this.atEnd ? "the end of the text" : visibleText(this.peek().text.slice(0, 40));
    return new Failure(this.peek().span, `Expected ${wanted}, found ${found}`);
  }

  /** Passes one token or, at an opening bracket, everything to its partner. */
  skip(): void {
    let depth = 0;
    do {
      const { text } = this.next();
      depth += OPENERS.has(text) ? 1 : CLOSERS.has(text) ? -1 : 0;
    } while (depth > 0 && !this.atEnd);
  }

  /** Stops before one of the texts outside brackets, or before a bracket that closes. */
  skipTo(...texts: string[]): void {
    while (!this.atEnd && !this.at(...texts) && !CLOSERS.has(this.peek().text)) this.skip();
  }

  /** Passes a template's arguments or parameters, from `<` to its partner. */
  skipAngles(): void {
    let depth = 0;
    do {
      depth += this.at("<") ? 1 : this.at(">") ? -1 : 0;
      this.skip();
    } while (depth > 0 && !this.atEnd && !this.at(";") && !CLOSERS.has(this.peek().text));
  }

  /** Passes a declaration to its `;`, or to the end of its body if it is, or turns out to be, a function. */
  skipDeclaration(isFunction = false): void {
    while (!this.atEnd && !CLOSERS.has(this.peek().text) && !this.take(";")) {
      const isBody = isFunction && this.at("{");
      isFunction ||= this.at("(") && !/^(__attribute|__declspec|alignas$|_Alignas$)/.test(this.peek(-1).text);
      this.skip();
      // A constructor's `member{1}` is followed by another, or by the body.
      if (isBody && !this.at(",", "{")) return;
    }
  }

  /** Runs a rule that may call itself. */
  nested<T>(rule: () => T): T {
    checkNesting(++this.depth, "Declarations and expressions", this.peek().span);
    try {
      return rule();
    } finally {
      this.depth--;
    }
  }
}
