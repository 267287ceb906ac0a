import { visibleText } from "../../../text/visible";
import type { Abi } from "../../abi/abis";
import type { Span } from "../../model";
import type { Diagnostic, LayoutSource } from "../../source";
import { attempt, Fault } from "../fault";
import { type Constant, readConstant } from "./constant";
import { lex, type Token } from "./lexer";
import { Budget, checkNesting, Refusal } from "./limits";
import { Macros } from "./macros";
import { builtInHeader, isStandardHeader, PRELUDE_FILE, preludeText } from "./prelude";
import { TokenStream } from "./stream";

export interface MissingInclude {
  readonly name: string;
  readonly isQuoted: boolean;
}

export interface Preprocessed {
  /** `#pragma pack(...)` stays in as `__pragma(pack(...))`. */
  readonly tokens: readonly Token[];
  readonly missing: readonly MissingInclude[];
  readonly warnings: readonly Diagnostic[];
}

interface Conditional {
  readonly span: Span;
  isActive: boolean;
  /** No later branch can be taken. */
  isSettled: boolean;
}

export function preprocess(source: LayoutSource, abi: Abi): Preprocessed {
  const preprocessor = new Preprocessor(new Map(Object.entries(source.imports ?? {})));
  preprocessor.read(lex(preludeText(abi), PRELUDE_FILE), 0);
  preprocessor.read(lex(source.text), 0);
  return preprocessor;
}

class Preprocessor implements Preprocessed {
  readonly tokens: Token[] = [];
  readonly missing: MissingInclude[] = [];
  readonly warnings: Diagnostic[] = [];
  private readonly budget = new Budget();
  private readonly macros = new Macros(this.budget);
  private readonly lexed = new Map<string, Token[][]>();
  private readonly readOnce = new Set<string | undefined>();
  /** Text waits here until the macros change, since a call may span lines. */
  private unexpanded: Token[] = [];

  constructor(private readonly imports: ReadonlyMap<string, string>) {}

  read(lines: readonly Token[][], depth: number): void {
    const open: Conditional[] = [];
    for (const line of lines) {
      const [first, name] = line;
      if (!first) continue;
      const isActive = open.at(-1)?.isActive ?? true;
      if (depth > 0) this.budget.spend(isActive ? line.length : 1, first.span);
      if (first.text !== "#") {
        if (isActive) for (const token of line) this.unexpanded.push(token);
      } else if (name && /^((el)?if(n?def)?|else|endif)$/.test(name.text)) this.branch(name, line, open);
      else if (name && isActive) this.directive(name, line.slice(2), depth);
    }
    const unclosed = open.at(-1);
    if (unclosed) this.warn(unclosed.span, "This #if has no #endif");
    this.flush();
  }

  private flush(): void {
    for (const token of this.macros.expand(this.unexpanded)) this.tokens.push(token);
    this.unexpanded = [];
  }

  private warn(span: Span, message: string): void {
    this.warnings.push({ severity: "warning", span, message });
  }

  private branch(name: Token, line: readonly Token[], open: Conditional[]): void {
    if (name.text.startsWith("if"))
      open.push({ span: name.span, isActive: false, isSettled: open.at(-1)?.isActive === false });
    const current = open.at(-1);
    if (!current) this.warn(name.span, `This #${name.text} has no #if`);
    else if (name.text === "endif") open.pop();
    else {
      current.isActive = !current.isSettled && this.holds(name, line.slice(2));
      current.isSettled ||= current.isActive;
    }
  }

  private holds(name: Token, operands: readonly Token[]): boolean {
    if (name.text === "else") return true;
    if (name.text.endsWith("def")) return this.macros.has(operands[0]?.text ?? "") !== name.text.endsWith("ndef");
    const stream = new TokenStream(this.macros.expand(operands), name);
    const result = attempt(() => {
      const { value } = readConstant(stream, { intBits: 64, longBits: 64, word: () => this.testWord(stream) });
      if (!stream.atEnd) throw stream.unexpected("the end of the line");
      return value !== 0n;
    });
    if (result instanceof Fault) throw new Refusal(result.span, result.message);
    return result;
  }

  /** A word that is no macro counts as 0, and so does a call such as `__has_feature(x)`. */
  private testWord(stream: TokenStream): Constant {
    const { text } = stream.next();
    let holds = text === "true" || text === "__has_attribute";
    if (text === "defined") holds = this.macros.has(stream.peek(stream.at("(") ? 1 : 0).text);
    if (text === "defined" || stream.at("(")) stream.skip();
    return { value: BigInt(holds), bits: 64, signed: true };
  }

  private directive(name: Token, operands: readonly Token[], depth: number): void {
    const subject = operands[0]?.text ?? "";
    const symbol = (text: string): Token => ({ kind: "symbol", text, span: name.span });
    if (name.text === "pragma") {
      if (subject === "once") this.readOnce.add(name.span.file);
      else if (subject === "pack")
        for (const token of [symbol("__pragma"), symbol("("), ...operands, symbol(")")]) this.unexpanded.push(token);
      return;
    }
    this.flush();
    if (name.text === "define") this.macros.define(operands);
    else if (name.text === "undef") this.macros.remove(subject);
    else if (name.text === "include" || name.text === "import") this.include(operands, name.span, depth);
    else if (name.text === "error")
      this.warn(name.span, visibleText(`#error ${operands.map((token) => token.text).join(" ")}`.slice(0, 200)));
  }

  private include(operands: readonly Token[], span: Span, depth: number): void {
    const written = (operands[0]?.kind === "word" ? this.macros.expand(operands) : operands)
      .map((token) => token.text)
      .join("");
    const name = /^["<]([^">]+)/.exec(written)?.[1]?.replaceAll("\\", "/");
    if (name === undefined) return;
    const isQuoted = written.startsWith('"');
    const paths = isQuoted ? [beside(span.file, name), name] : [name];
    // A file that was dropped on the page has no folder.
    const dropped = isQuoted ? name.slice(name.lastIndexOf("/") + 1) : name;
    const path = [...paths, dropped].find((each) => this.imports.has(each)) ?? name;
    const text = this.imports.get(path) ?? builtInHeader(name);
    if (text === undefined) {
      if (!isStandardHeader(name)) this.missing.push(...paths.map((each) => ({ name: each, isQuoted })));
      return;
    }
    if (this.readOnce.has(path)) return;
    checkNesting(depth + 1, "Includes", span);
    const lines = this.lexed.get(path) ?? lex(text, path);
    this.lexed.set(path, lines);
    this.read(lines, depth + 1);
  }
}

/** The path of `name` as seen from the folder of `file`. */
function beside(file: string | undefined, name: string): string {
  if (name.startsWith("/")) return name;
  const parts = file?.split("/").slice(0, -1) ?? [];
  for (const part of name.split("/")) {
    if (part === ".." && parts.length > 0 && parts.at(-1) !== "..") parts.pop();
    else if (part !== ".") parts.push(part);
  }
  return parts.join("/");
}
