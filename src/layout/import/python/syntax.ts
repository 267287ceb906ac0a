/** Python's statements and expressions. A line that does not parse is kept as a fault, and the others are still read. */
import { visibleText } from "../../../text/visible";
import type { Span } from "../../model";
import { attempt, Failure } from "../../failure";
import { pythonTokens, type Token, tokensIn } from "./tokens";

const MAX_NESTING = 100;

export type Syntax = { readonly span: Span } & (
  | { readonly kind: "name" | "number"; readonly text: string }
  | { readonly kind: "string"; readonly text: string; readonly isBytes?: boolean }
  /** Adjacent strings, or the parts of an f-string. */
  | { readonly kind: "joined" | "tuple" | "list"; readonly items: readonly Syntax[] }
  | { readonly kind: "dict"; readonly entries: readonly (readonly [Syntax, Syntax])[] }
  | { readonly kind: "attribute"; readonly of: Syntax; readonly name: string }
  | { readonly kind: "index"; readonly of: Syntax; readonly index: Syntax }
  | { readonly kind: "slice"; readonly bounds: readonly (Syntax | undefined)[] }
  | { readonly kind: "call"; readonly callee: Syntax; readonly args: readonly Argument[] }
  | { readonly kind: "unary"; readonly operator: string; readonly operand: Syntax }
  | { readonly kind: "binary"; readonly operator: string; readonly left: Syntax; readonly right: Syntax }
  | { readonly kind: "conditional"; readonly test: Syntax; readonly then: Syntax; readonly otherwise: Syntax }
  | { readonly kind: "assignment"; readonly target: Syntax; readonly value: Syntax }
  | { readonly kind: "comprehension"; readonly item: Syntax; readonly target: Syntax; readonly over: Syntax }
  | { readonly kind: "function"; readonly parameters: readonly Parameter[]; readonly body: readonly Statement[] }
);

interface Argument {
  readonly keyword?: string;
  readonly value: Syntax;
}

interface Parameter {
  readonly name: string;
  readonly fallback?: Syntax;
  readonly span: Span;
}

export type SyntaxOf<Kind extends Syntax["kind"]> = Syntax & { readonly kind: Kind };

export interface Branch {
  /** Absent for `else`. */
  readonly test?: Syntax;
  readonly body: readonly Statement[];
}

export type Statement =
  | { readonly kind: "expression" | "return"; readonly value: Syntax }
  /** `name: type`, as in a dataclass. */
  | { readonly kind: "annotation"; readonly name: string }
  /** `break`, `continue` or `raise`. */
  | { readonly kind: "exit"; readonly word: string }
  | { readonly kind: "import"; readonly aliases: readonly (readonly [alias: string, name: Token])[] }
  | { readonly kind: "delete"; readonly targets: readonly Syntax[] }
  | { readonly kind: "if"; readonly branches: Branch[] }
  | { readonly kind: "while"; readonly test: Syntax; readonly body: readonly Statement[] }
  | { readonly kind: "for"; readonly target: Syntax; readonly over: Syntax; readonly body: readonly Statement[] }
  | { readonly kind: "class"; readonly name: Token; readonly bases: Syntax[]; readonly body: readonly Statement[] }
  | { readonly kind: "fault"; readonly fault: Failure };

// prettier-ignore
const LEVELS = [
  ["or"], ["and"], ["<", ">", "==", ">=", "<=", "!=", "in", "is", "not"], ["|"], ["^"], ["&"], ["<<", ">>"], ["+", "-"],
  ["*", "/", "//", "%", "@"], ["**"],
];
const PRECEDENCE = new Map(LEVELS.flatMap((operators, level) => operators.map((each) => [each, level] as const)));
const ABOVE_COMPARISONS = 3;
const AUGMENTED = /^(?:\*\*|\/\/|<<|>>|[-+*/%&|^])=$/;
const KEYWORDS = /^(?:and|as|class|def|elif|else|for|if|import|in|is|or|return|while|with)$/;
const ESCAPE = /\\(?:x([\da-fA-F]{2})|([0-7]{1,3})|(.))/gs;
const ESCAPED: Readonly<Record<string, string>> = {
  n: "\n",
  r: "\r",
  t: "\t",
  "\n": "",
  "\\": "\\",
  "'": "'",
  '"': '"',
};

const unescaped = (text: string) =>
  text.replace(ESCAPE, (all, hex?: string, octal?: string, other: string = "") => {
    const digits = hex ?? octal;
    return digits ? String.fromCharCode(parseInt(digits, hex ? 16 : 8)) : (ESCAPED[other] ?? all);
  });

const widthOf = (indentation: Token) => indentation.text.replaceAll("\t", "        ").length;
const assignment = (target: Syntax, value: Syntax): Syntax => ({ kind: "assignment", target, value, span: value.span });

class Parser {
  private at = 0;
  /** Where the last token that was taken ends, with its closing quote. */
  private end = 0;

  constructor(
    private readonly tokens: readonly Token[],
    private depth = 0,
  ) {}

  /** The lines that are indented by more than `outer`. */
  block(outer: number, firstWord = /^/): Statement[] {
    const statements: Statement[] = [];
    for (let line = this.token; line && widthOf(line) > outer; line = this.token) {
      if (!firstWord.test(this.tokens[this.at + 1]?.text ?? "")) break;
      const { depth } = this;
      const indent = widthOf(line);
      this.at++;
      const fault = attempt(() => this.nested(() => this.line(indent, statements)));
      if (!(fault instanceof Failure)) continue;
      statements.push({ kind: "fault", fault });
      this.depth = depth;
      this.skipLine();
    }
    return statements;
  }

  private get token(): Token | undefined {
    return this.tokens[this.at];
  }

  /** The next keyword, name or symbol. */
  private get word(): string {
    return this.token?.kind === "name" || this.token?.kind === "symbol" ? this.token.text : "";
  }

  private get isAtLineEnd(): boolean {
    return !this.token || this.token.kind === "newline";
  }

  private next(wanted: string): Token {
    const { token } = this;
    if (!token || token.kind === "newline") throw this.unexpected(wanted);
    this.at++;
    this.end = token.span.to + (token.kind === "string" ? 1 : 0);
    return token;
  }

  private take(word: string): boolean {
    const isNext = this.word === word;
    if (isNext) this.next(word);
    return isNext;
  }

  private need(word: string): void {
    if (!this.take(word)) throw this.unexpected(word);
  }

  private skipLine(): void {
    while (!this.isAtLineEnd) this.at++;
  }

  private unexpected(wanted: string): Failure {
    const token = this.isAtLineEnd ? undefined : this.token;
    if (token && /^['"]$/.test(this.word)) return new Failure(token.span, "This quote is never closed");
    const found = token ? visibleText(token.text.slice(0, 40)) : "the end of the line";
    const span = (token ?? this.tokens[this.at - 1])?.span ?? { from: 0, to: 0 };
    return new Failure(span, `Expected ${wanted}, found ${found}`);
  }

  private deepen(): void {
    this.depth++;
    if (this.depth <= MAX_NESTING) return;
    const span = this.token?.span ?? { from: 0, to: 0 };
    throw new Failure(span, `Brackets, operators or blocks nest deeper than the limit of ${MAX_NESTING}`);
  }

  private nested<T>(read: () => T): T {
    const { depth } = this;
    this.deepen();
    const result = read();
    this.depth = depth;
    return result;
  }

  private spanFrom({ kind, span }: Syntax | Token): Span {
    return { from: span.from - (kind === "string" ? 1 : 0), to: Math.max(span.from, this.end) };
  }

  private line(indent: number, into: Statement[]): void {
    if (this.isAtLineEnd) return;
    this.take("async");
    const { word } = this;
    const last = into.at(-1);
    if (this.take("if")) into.push({ kind: "if", branches: [{ test: this.list(), body: this.suite(indent) }] });
    else if (this.take("elif") || this.take("else")) {
      const branch = { test: word === "elif" ? this.list() : undefined, body: this.suite(indent) };
      if (last?.kind === "if") last.branches.push(branch);
      else into.push({ kind: "if", branches: [branch] });
    } else if (this.take("while")) into.push({ kind: "while", test: this.list(), body: this.suite(indent) });
    else if (this.take("for"))
      into.push({ kind: "for", ...this.iteration(() => this.list()), body: this.suite(indent) });
    else if (this.take("with")) {
      do {
        const value = this.expression();
        into.push({ kind: "expression", value: this.take("as") ? assignment(this.expression(), value) : value });
      } while (this.take(","));
      for (const statement of this.suite(indent)) into.push(statement);
    } else if (this.take("try") || this.take("finally")) for (const each of this.suite(indent)) into.push(each);
    else if (this.take("except")) {
      while (!this.isAtLineEnd && this.word !== ":") this.at++;
      this.suite(indent);
    } else if (this.take("def")) into.push(this.definition(indent));
    else if (this.take("class")) {
      const name = this.next("a name");
      const bases = this.take("(") ? this.items(")", () => this.argument().value) : [];
      into.push({ kind: "class", name, bases, body: this.suite(indent) });
    } else if (word === "@") this.skipLine();
    else this.simpleStatements(into);
  }

  private definition(indent: number): Statement {
    const { text, span } = this.next("a name");
    this.need("(");
    const parameters = this.items(")", () => this.parameter(true));
    if (this.take("->")) this.expression();
    const value: Syntax = { kind: "function", parameters, body: this.suite(indent), span };
    return { kind: "expression", value: assignment({ kind: "name", text, span }, value) };
  }

  /** A line that was copied without its block may also lack the colon. */
  private suite(indent: number): Statement[] {
    if (!this.isAtLineEnd) this.need(":");
    if (!this.isAtLineEnd) return this.simpleStatements([]);
    // A paste that lost its indentation has the block level with its head.
    const isFlat = this.token !== undefined && widthOf(this.token) === indent;
    if (!isFlat) return this.block(indent);
    const settings = this.block(indent - 1, /^_[a-z]+_$/);
    if (settings.length > 0) return settings;
    const message = "The block under this line is not indented, so where it ends is not known";
    return [{ kind: "fault", fault: new Failure({ from: this.end - 1, to: this.end }, message) }];
  }

  private simpleStatements(into: Statement[]): Statement[] {
    const statements: Statement[] = [];
    do {
      if (!this.isAtLineEnd) statements.push(this.simpleStatement());
    } while (this.take(";"));
    if (!this.isAtLineEnd) throw this.unexpected("the end of the line");
    for (const statement of statements) into.push(statement);
    return into;
  }

  private simpleStatement(): Statement {
    const { word } = this;
    if (/^(?:import|from|break|continue|raise|pass|global|nonlocal)$/.test(word)) {
      const aliases: [string, Token][] = [];
      for (; !this.isAtLineEnd && this.word !== ";"; this.at++) {
        const [name, alias] = [this.tokens[this.at - 1], this.tokens[this.at + 1]];
        if (this.word === "as" && name && alias) aliases.push([alias.text, name]);
      }
      return /^(?:break|continue|raise)$/.test(word) ? { kind: "exit", word } : { kind: "import", aliases };
    }
    if (this.take("del")) {
      const targets = this.list();
      return { kind: "delete", targets: targets.kind === "tuple" ? targets.items : [targets] };
    }
    if (this.take("return"))
      return this.isAtLineEnd ? { kind: "exit", word: "return" } : { kind: "return", value: this.list() };
    const following = this.tokens[this.at + 1]?.kind;
    const isPrintStatement = word === "print" && (following === "name" || following === "string");
    if (word === "assert" || isPrintStatement) this.at++;
    const start = this.at;
    if (word === "dtype" && this.tokens[start + 1]?.text === "=") {
      // Arguments that were copied without their call, as in `dtype="f4", offset=8`.
      const args = [this.argument()];
      while (this.take(",") && !this.isAtLineEnd) args.push(this.argument());
      const span = { from: this.tokens[start]?.span.from ?? 0, to: this.end };
      const callee: Syntax = { kind: "name", text: "fromfile", span };
      if (args[1]?.keyword) return { kind: "expression", value: { kind: "call", callee, args, span } };
      this.at = start;
    }
    const first = this.list();
    if (this.take(":")) {
      this.expression();
      if (this.word !== "=" && first.kind === "name") return { kind: "annotation", name: first.text };
    }
    if (!AUGMENTED.test(this.word)) return { kind: "expression", value: this.assigned(first) };
    const operator = this.next("").text.slice(0, -1);
    const right = this.list();
    const value: Syntax = { kind: "binary", operator, left: first, right, span: this.spanFrom(first) };
    return { kind: "expression", value: assignment(first, value) };
  }

  private assigned(target: Syntax): Syntax {
    if (!this.take("=")) return target;
    return this.nested(() => assignment(target, this.assigned(this.list())));
  }

  private parameter(isAnnotated: boolean): Parameter {
    if (this.take("*") || this.take("**") || this.take("/")) {
      if (this.token?.kind !== "name") return { name: "", span: { from: this.end, to: this.end } };
    }
    const { text: name, span } = this.next("a name");
    if (isAnnotated && this.take(":")) this.expression();
    return { name, span, fallback: this.take("=") ? this.expression() : undefined };
  }

  private iteration(readOver: () => Syntax): { target: Syntax; over: Syntax } {
    const target = this.list(() => this.binary(ABOVE_COMPARISONS));
    this.need("in");
    return { target, over: readOver() };
  }

  private items<T>(close: string, read: () => T): T[] {
    const items: T[] = [];
    while (!this.take(close)) {
      items.push(read());
      if (!this.take(",") && this.word !== close) throw this.unexpected(`, or ${close}`);
    }
    return items;
  }

  /** Expressions with commas between them and no brackets around them. */
  private list(read = () => this.expression()): Syntax {
    const first = read();
    if (this.word !== ",") return first;
    const items = [first];
    while (this.take(",") && !this.isAtLineEnd && !/^(?:[=:;\])]|in)$/.test(this.word)) items.push(read());
    return { kind: "tuple", items, span: this.spanFrom(first) };
  }

  expression(): Syntax {
    return this.nested(() => {
      const start = this.token;
      if (start && this.take("lambda")) {
        const parameters = this.items(":", () => this.parameter(false));
        const body = [{ kind: "return", value: this.expression() } as const];
        return { kind: "function", parameters, body, span: this.spanFrom(start) };
      }
      const then = this.binary(0);
      if (this.take(":=")) return assignment(then, this.expression());
      if (!this.take("if")) return then;
      const test = this.binary(0);
      this.need("else");
      return { kind: "conditional", test, then, otherwise: this.expression(), span: this.spanFrom(then) };
    });
  }

  /** An expression, or a comprehension of it. */
  private element(): Syntax {
    return this.comprehension(this.expression());
  }

  private comprehension(inner: Syntax): Syntax {
    if (this.take("if")) {
      const test = this.binary(0);
      const then = this.nested(() => this.comprehension(inner));
      const otherwise: Syntax = { kind: "name", text: "...", span: test.span };
      return { kind: "conditional", test, then, otherwise, span: this.spanFrom(inner) };
    }
    if (!this.take("for")) return inner;
    const iteration = this.iteration(() => this.binary(0));
    const item = this.nested(() => this.comprehension(inner));
    return { kind: "comprehension", item, ...iteration, span: this.spanFrom(inner) };
  }

  private binary(lowest: number): Syntax {
    const { depth } = this;
    let left = this.unary();
    for (let level = PRECEDENCE.get(this.word) ?? -1; level >= lowest; level = PRECEDENCE.get(this.word) ?? -1) {
      this.deepen();
      const words = [this.next("").text];
      if (/^(?:is|not)$/.test(words.join()) && /^(?:not|in)$/.test(this.word)) words.push(this.next("").text);
      const operator = words.join(" ");
      const right = this.binary(operator === "**" ? level : level + 1);
      left = { kind: "binary", operator, left, right, span: this.spanFrom(left) };
    }
    this.depth = depth;
    return left;
  }

  private unary(): Syntax {
    if (!/^(?:[-+~*]|\*\*|not|await|yield)$/.test(this.word)) return this.postfix();
    const start = this.next("");
    const operator = start.text;
    const isLoose = operator === "not" || operator === "yield";
    if (operator === "yield") this.take("from");
    const operand = this.nested(() => this.binary(isLoose ? ABOVE_COMPARISONS - 1 : LEVELS.length - 1));
    if (operator === "await" || operator === "yield") return operand;
    return { kind: "unary", operator, operand, span: this.spanFrom(start) };
  }

  private postfix(): Syntax {
    const { depth } = this;
    let of = this.atom();
    // A missing comma between two tuples would otherwise be a call.
    while (/^[.[]$/.test(this.word) || (this.word === "(" && of.kind !== "tuple")) {
      this.deepen();
      if (this.take(".")) of = { kind: "attribute", of, name: this.next("a name").text, span: this.spanFrom(of) };
      else if (this.take("(")) {
        const args = this.items(")", () => this.argument());
        of = { kind: "call", callee: of, args, span: this.spanFrom(of) };
      } else {
        this.need("[");
        const index = this.list(() => this.subscript());
        this.need("]");
        of = { kind: "index", of, index, span: this.spanFrom(of) };
      }
    }
    this.depth = depth;
    return of;
  }

  private argument(): Argument {
    const value = this.element();
    return value.kind === "name" && this.take("=") ? { keyword: value.text, value: this.expression() } : { value };
  }

  private subscript(): Syntax {
    const from = this.end;
    const bound = () => (/^[:,\]]$/.test(this.word) ? undefined : this.expression());
    const bounds = [this.word === ":" ? undefined : this.expression()];
    while (this.take(":")) bounds.push(bound());
    return bounds.length === 1 && bounds[0] ? bounds[0] : { kind: "slice", bounds, span: { from, to: this.end } };
  }

  private atom(): Syntax {
    const isSymbol = this.token?.kind === "symbol" && !/^(?:[([{]|\.\.\.)$/.test(this.word);
    if (isSymbol || KEYWORDS.test(this.word)) throw this.unexpected("a value");
    const token = this.next("a value");
    const { text, span } = token;
    if (token.kind === "string") return this.strings(token);
    if (token.kind === "number") return { kind: "number", text, span };
    if (text === "{") return { kind: "dict", entries: this.items("}", () => this.entry()), span: this.spanFrom(token) };
    if (text !== "(" && text !== "[") return { kind: "name", text, span };
    const items = this.items(text === "(" ? ")" : "]", () => this.element());
    const only = items.length === 1 && this.tokens[this.at - 2]?.text !== "," ? items[0] : undefined;
    if (only && (text === "(" || only.kind === "comprehension")) return only;
    return { kind: text === "(" ? "tuple" : "list", items, span: this.spanFrom(token) };
  }

  private entry(): [Syntax, Syntax] {
    const key = this.element();
    return [key, this.take(":") ? this.element() : key];
  }

  private strings(first: Token): Syntax {
    const tokens = [first];
    while (this.token?.kind === "string") tokens.push(this.next(""));
    const items = tokens.flatMap((token) => this.stringParts(token));
    const [only] = items;
    return only?.kind === "string" && items.length === 1 ? only : { kind: "joined", items, span: this.spanFrom(first) };
  }

  private stringParts({ text, span, prefix = "" }: Token): Syntax[] {
    if (!prefix.includes("f"))
      return [
        { kind: "string", text: prefix.includes("r") ? text : unescaped(text), isBytes: prefix.includes("b"), span },
      ];
    return Array.from(text.matchAll(/\{\{|\}\}|\{([^{}]*)\}|[^{}]+/g), ({ 0: all, 1: code, index }): Syntax => {
      const place = { from: span.from + index, to: span.from + index + all.length };
      if (code === undefined) return { kind: "string", text: unescaped(all), span: place };
      const inner = new Parser(tokensIn(code, place.from + 1), this.depth);
      const value = attempt(() => inner.expression());
      return value instanceof Failure ? { kind: "name", text: "...", span: place } : value;
    });
  }
}

export const parsePython = (text: string): Statement[] => new Parser(pythonTokens(text)).block(-1);
