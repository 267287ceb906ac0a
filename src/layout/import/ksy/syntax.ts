/** The syntax of Kaitai Struct's expressions. */
import { exact } from "../../../bytes/integer";
import type { BinaryOperator, Expr, UnaryOperator } from "../../expression";
import { MAX_NESTING, MAX_NUMBER_LENGTH } from "../../source";
import { fail, failMisspelt } from "../../failure";
import { type KsyNode } from "./node";

/** `from` and `to` count in the text of the YAML value. */
export interface Place {
  readonly from: number;
  readonly to: number;
}

export interface TypeName extends Place {
  readonly path: readonly string[];
  readonly isArray: boolean;
}

/** An operation's place is that of its operator. */
export type Syntax =
  | { readonly kind: "literal"; readonly expr: Expr }
  | ({ readonly kind: "name"; readonly path: readonly string[] } & Place)
  | { readonly kind: "list" | "interpolation"; readonly items: readonly Syntax[] }
  | ({
      readonly kind: "attribute";
      readonly of: Syntax;
      readonly name: string;
      readonly args: readonly Syntax[];
    } & Place)
  | ({ readonly kind: "index"; readonly of: Syntax; readonly index: Syntax } & Place)
  | { readonly kind: "cast"; readonly of: Syntax; readonly type: TypeName }
  | { readonly kind: "sizeof"; readonly type: TypeName; readonly unitBits: number }
  | ({ readonly kind: "unary"; readonly operator: UnaryOperator; readonly operand: Syntax } & Place)
  | ({
      readonly kind: "binary";
      readonly operator: BinaryOperator;
      readonly left: Syntax;
      readonly right: Syntax;
    } & Place)
  | ({
      readonly kind: "conditional";
      readonly test: Syntax;
      readonly then: Syntax;
      readonly otherwise: Syntax;
    } & Place);

/** From the loosest to the tightest, as in Python; `not` stands between the second and the third. */
const LEVELS: readonly (readonly [RegExp, Readonly<Record<string, BinaryOperator>>])[] = [
  [/or\b/y, { or: "||" }],
  [/and\b/y, { and: "&&" }],
  [/[=!<>]=|<(?!<)|>(?!>)/y, { "==": "==", "!=": "!=", "<=": "<=", ">=": ">=", "<": "<", ">": ">" }],
  [/\|(?!\|)/y, { "|": "|" }],
  [/\^/y, { "^": "^" }],
  [/&(?!&)/y, { "&": "&" }],
  [/<<|>>/y, { "<<": "<<", ">>": ">>" }],
  [/[+-]/y, { "+": "+", "-": "-" }],
  [/[*/%]/y, { "*": "*", "/": "floor/", "%": "floor%" }],
];
const NOT_LEVEL = 2;
const SPELLINGS = new Map(Object.entries({ "&&": "and", "||": "or", "=": "==" }));
const NAME = /[A-Za-z_]\w*/y;
const FLOAT = /(\d[\d_]*\.\d+|\.\d+|\d[\d_]*\.(?![A-Za-z_.]))(e[+-]?\d+)?|\d[\d_]*\.?e[+-]?\d+/iy;
const INTEGER = /0x_*[0-9a-f][0-9a-f_]*|0o_*[0-7][0-7_]*|0b_*[01][01_]*|\d[\d_]*/iy;
const ESCAPES = new Map(
  Object.entries({
    a: "\x07",
    b: "\b",
    t: "\t",
    n: "\n",
    v: "\v",
    f: "\f",
    r: "\r",
    e: "\x1b",
    '"': '"',
    "'": "'",
    "\\": "\\",
  }),
);

const text = (value: string): Syntax => ({ kind: "literal", expr: { kind: "text", value } });

export class Parser {
  private readonly source: string;
  private at = 0;
  private depth = 0;

  constructor(private readonly node: KsyNode) {
    this.source = node.text;
  }

  /** Runs one rule over all of the text. */
  whole<T>(rule: (parser: this) => T): T {
    const result = rule(this);
    if (this.match(/$/y) === undefined) this.expected("an operator or the end");
    return result;
  }

  expression(): Syntax {
    const outer = this.depth;
    this.deepen();
    const test = this.binary(0);
    const mark = this.match(/\?/y);
    const result: Syntax = mark
      ? {
          kind: "conditional",
          ...this.placeOf(mark),
          test,
          then: this.expression(),
          otherwise: (this.need(/:/y, ":"), this.expression()),
        }
      : test;
    this.depth = outer;
    return result;
  }

  /** A type's name, or a process's, with its arguments. */
  call(): { name: TypeName; args: Syntax[] } {
    return { name: this.typeName(/::|\./y), args: this.match(/\(/y) ? this.items(/\)/y, ")") : [] };
  }

  /** Text with `{expression}` or `{expression:style}` in it, to the end. */
  template(): Syntax[] {
    const items: Syntax[] = [];
    for (; this.at < this.source.length;) {
      items.push(text(this.raw(/[^{]*/y) ?? ""));
      if (!this.raw(/\{/y)) break;
      this.deepen();
      items.push(this.binary(0));
      this.need(/(:[^}]*)?\}/y, "}");
    }
    return items;
  }

  private deepen(): void {
    if (++this.depth > MAX_NESTING) this.fail(`the expression is nested past the limit of ${MAX_NESTING} levels`);
  }

  private raw(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.source)?.[0];
    this.at += found?.length ?? 0;
    return found;
  }

  private match(pattern: RegExp): string | undefined {
    this.raw(/(\s|\\\n)*/y);
    return this.raw(pattern);
  }

  /** Of the token that was just matched. */
  private placeOf(token: string): Place {
    return { from: this.at - token.length, to: this.at };
  }

  private fail(message: string): never {
    return fail(this.node.spanOf(this.at, this.at + 1), message);
  }

  private expected(what: string): never {
    const next = /^(\w+|&&|\|\||[=!]=|\S)/.exec(this.source.slice(this.at, this.at + 40))?.[0];
    const meant = next && SPELLINGS.get(next);
    if (meant) failMisspelt(this.node.spanOf(this.at, this.at + next.length), `${next} is no operator`, meant);
    return this.fail(`expected ${what}, but ${next === undefined ? "the expression ends" : `found ${next}`}`);
  }

  private need(pattern: RegExp, what: string): string {
    return this.match(pattern) ?? this.expected(what);
  }

  private binary(level: number): Syntax {
    const [pattern, operators] = LEVELS[level] ?? [];
    if (!pattern || !operators) return this.unary();
    if (level === NOT_LEVEL && this.match(/not\b/y)) {
      this.deepen();
      return { kind: "unary", operator: "!", ...this.placeOf("not"), operand: this.binary(level) };
    }
    let left = this.binary(level + 1);
    for (let token, operator; (token = this.match(pattern)) && (operator = operators[token]);) {
      this.deepen();
      left = { kind: "binary", operator, ...this.placeOf(token), left, right: this.binary(level + 1) };
    }
    return left;
  }

  private unary(): Syntax {
    const operator = this.match(/[-+~]/y);
    if (operator !== "-" && operator !== "+" && operator !== "~") return this.postfix(this.atom());
    this.deepen();
    return { kind: "unary", operator, ...this.placeOf(operator), operand: this.unary() };
  }

  private postfix(first: Syntax): Syntax {
    const outer = this.depth;
    for (let of = first; ; this.deepen()) {
      if (this.match(/\[/y)) {
        of = { kind: "index", of, ...this.placeOf("["), index: this.expression() };
        this.need(/\]/y, "]");
      } else if (this.match(/\.\s*as\s*</y)) {
        of = { kind: "cast", of, type: this.typeName() };
        this.need(/>/y, ">");
      } else if (this.match(/\./y)) {
        const name = this.need(NAME, "a name");
        of = {
          kind: "attribute",
          of,
          name,
          ...this.placeOf(name),
          args: this.match(/\(/y) ? this.items(/\)/y, ")") : [],
        };
      } else {
        this.depth = outer;
        return of;
      }
    }
  }

  private items(close: RegExp, closer: string): Syntax[] {
    const items: Syntax[] = [];
    while (!this.match(close)) {
      items.push(this.expression());
      if (this.match(/,/y)) continue;
      this.need(close, `, or ${closer}`);
      break;
    }
    return items;
  }

  private typeName(separator = /::/y): TypeName {
    this.match(/::/y);
    const from = this.at;
    const path = [this.need(NAME, "a name")];
    let to = this.at;
    for (; this.match(separator); to = this.at) path.push(this.need(NAME, "a name"));
    return { path, from, to, isArray: this.match(/\[\s*\](?=\s*(>|$))/y) !== undefined };
  }

  private atom(): Syntax {
    if (this.match(/\(/y)) {
      const inner = this.expression();
      this.need(/\)/y, ")");
      return inner;
    }
    if (this.match(/\[/y)) return { kind: "list", items: this.items(/\]/y, "]") };
    if (this.match(/f"/y)) return { kind: "interpolation", items: this.quoted(true) };
    if (this.match(/(?=["'])/y) !== undefined) return this.strings();
    const unit = this.match(/(bit)?sizeof\s*</y);
    if (unit) {
      const type = this.typeName();
      this.need(/>/y, ">");
      return { kind: "sizeof", type, unitBits: unit.startsWith("bit") ? 1 : 8 };
    }
    const truth = this.match(/(true|false|True|False|TRUE|FALSE)\b(?!\s*::)/y);
    if (truth) return { kind: "literal", expr: { kind: "boolean", value: /^t/i.test(truth) } };
    const float = this.match(FLOAT)?.replaceAll("_", "");
    if (float) return { kind: "literal", expr: { kind: "float", value: Number(float) } };
    const integer = this.match(INTEGER)?.replaceAll("_", "");
    if (integer && integer.length > MAX_NUMBER_LENGTH)
      this.fail(`a number is longer than the limit of ${MAX_NUMBER_LENGTH} digits`);
    if (integer) return { kind: "literal", expr: { kind: "integer", value: exact(BigInt(integer)) } };
    if (this.match(/(?=[A-Za-z_]|::)/y) === undefined) this.expected("a value");
    const { path, from, to } = this.typeName();
    return { kind: "name", path, from, to };
  }

  /** Strings side by side are one. Single quotes know no escapes. */
  private strings(): Syntax {
    let joined = "";
    for (let quote; (quote = this.match(/["']/y));) {
      const [part] =
        quote === '"'
          ? this.quoted(false)
          : [text((this.raw(/[^']*'/y) ?? this.fail("the string is not closed")).slice(0, -1))];
      if (part?.kind === "literal" && part.expr.kind === "text") joined += part.expr.value;
    }
    return text(joined);
  }

  private quoted(isFormatted: boolean): Syntax[] {
    const items: Syntax[] = [];
    for (let value = ""; ;) {
      value += this.raw(isFormatted ? /[^"\\{]*/y : /[^"\\]*/y) ?? "";
      const mark = this.raw(/["\\{]/y) ?? this.fail("the string is not closed");
      if (mark === "\\") {
        value += this.escape();
        continue;
      }
      items.push(text(value));
      if (mark === '"') return items;
      value = "";
      items.push(this.expression());
      this.need(/\}/y, "}");
    }
  }

  private escape(): string {
    const code = this.raw(/u[0-9a-fA-F]{4}|[0-7]{1,6}/y);
    if (code) return String.fromCodePoint(code.startsWith("u") ? parseInt(code.slice(1), 16) : parseInt(code, 8));
    return ESCAPES.get(this.raw(/./y) ?? "") ?? this.fail("unknown escape in a string");
  }
}
