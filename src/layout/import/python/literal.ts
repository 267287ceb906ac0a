/** The Python expressions that dtypes are written in. */
import { parseInteger } from "../../../bytes/integer";
import { visibleText } from "../../../text/visible";
import type { Span } from "../../model";
import { Fault } from "../fault";
import { isSymbol, lastName, type PythonToken } from "./tokens";

const MAX_NESTING = 100;

export type Literal = { readonly span: Span } & (
  | { readonly kind: "string" | "name"; readonly text: string }
  | { readonly kind: "number"; readonly value: number }
  | { readonly kind: "tuple" | "list"; readonly items: readonly Literal[] }
  | { readonly kind: "dict"; readonly entries: ReadonlyMap<string, Literal> }
  | {
      readonly kind: "call";
      readonly name: string;
      readonly items: readonly Literal[];
      readonly entries: ReadonlyMap<string, Literal>;
    }
);

export class LiteralReader {
  /** A name that is among `variables` stands for its value. */
  constructor(
    private readonly tokens: readonly PythonToken[],
    public position: number,
    private readonly variables: ReadonlyMap<string, Literal>,
  ) {}

  read(depth = 0): Literal {
    const token = this.tokens[this.position];
    if (!token || token.kind === "newline" || (token.kind === "symbol" && !isSymbol(token, "([{")))
      throw this.unexpected("a type");
    this.position++;
    const { text, span } = token;
    if (depth > MAX_NESTING) throw new Fault(span, `Brackets nest deeper than the limit of ${MAX_NESTING}`);
    if (token.kind === "string") return { kind: "string", text, span };
    if (token.kind === "number") {
      const value = parseInteger(text);
      if (typeof value !== "number") throw new Fault(span, `${text.slice(0, 40)} is not a usable size`);
      return { kind: "number", value, span };
    }
    if (token.kind === "name") {
      if (this.take("(")) return { kind: "call", name: lastName(text), ...this.sequence(")", depth), span };
      return this.variables.get(text) ?? { kind: "name", text: lastName(text), span };
    }
    if (text === "{") return { kind: "dict", entries: this.sequence("}", depth).entries, span };
    const { items } = this.sequence(text === "(" ? ")" : "]", depth);
    if (text === "[") return { kind: "list", items, span };
    const isGrouping = items.length === 1 && !isSymbol(this.tokens[this.position - 2], ",");
    return isGrouping && items[0] ? items[0] : { kind: "tuple", items, span };
  }

  private take(symbol: string): boolean {
    const isNext = isSymbol(this.tokens[this.position], symbol);
    if (isNext) this.position++;
    return isNext;
  }

  private sequence(close: string, depth: number): { items: Literal[]; entries: Map<string, Literal> } {
    const items: Literal[] = [];
    const entries = new Map<string, Literal>();
    while (!this.take(close)) {
      const key = this.tokens[this.position];
      if (key && isSymbol(this.tokens[this.position + 1], close === "}" ? ":" : "=")) {
        this.position += 2;
        entries.set(key.text, this.read(depth + 1));
      } else if (close === "}") throw this.unexpected("a key and a colon");
      else items.push(this.read(depth + 1));
      if (!this.take(",") && !isSymbol(this.tokens[this.position], close)) throw this.unexpected(`, or ${close}`);
    }
    return { items, entries };
  }

  private unexpected(wanted: string): Fault {
    const token = this.tokens[this.position];
    const found = token ? visibleText(token.text.slice(0, 40)) : "the end of the text";
    return new Fault((token ?? this.tokens.at(-1))?.span ?? { from: 0, to: 0 }, `Expected ${wanted}, found ${found}`);
  }
}
