import { visibleText } from "../../../text/visible";
import type { Abi } from "../../abi/abis";
import type { Span } from "../../model";
import type { Diagnostic, LayoutSource } from "../../source";
import { attempt, Failure } from "../../failure";
import { type Constant, readExpression } from "./constant";
import { type Conditional, declaredNames, type LastingDoubt, warning } from "./doubts";
import { lex, type Token } from "./lexer";
import { Budget, checkNesting, Refusal } from "./limits";
import { Macros, spelled } from "./macros";
import { builtInHeader, compilerMacros, isSettledMacro, isStandardHeader, PRELUDE_FILE } from "./prelude";
import { isCppLibraryHeader, isSdkHeader, SDK_MACROS, SDK_TYPES } from "./sdk";
import { TokenStream } from "./stream";

export interface MissingInclude {
  /** As it was written. */
  readonly name: string;
  /** The names under which `imports` could hold it. */
  readonly paths: readonly string[];
  readonly isQuoted: boolean;
  /** It belongs to a system or an SDK whose definitions are built in. */
  readonly isKnown: boolean;
}

export interface Preprocessed {
  /** The built-in types come first. A `#pragma` stays in as `__pragma(...)`. */
  readonly tokens: readonly Token[];
  readonly macros: Macros;
  readonly missing: readonly MissingInclude[];
  readonly conditionals: readonly Conditional[];
  readonly lasting: readonly LastingDoubt[];
}

/** An `#if` that has not met its `#endif`. */
interface Branching {
  readonly span: Span;
  /** The `#if` whose conditions decide: for one inside a branch that is left out, the one around it. */
  readonly conditional: Conditional;
  readonly isInSkipped: boolean;
  isActive: boolean;
  /** No later branch can be taken. */
  isSettled: boolean;
  /** The branch is left out by a guard, having been read before. */
  isRepeat?: boolean;
  /** The text of the present branch, if it is left out. */
  readonly skipped: Token[];
  /** How many more packings the present branch has pushed than popped. */
  readonly packing: { depth: number };
}

const START: Span = { from: 0, to: 0 };
const HARMLESS_DIRECTIVES = /^(line|warning|ident|sccs|assert|unassert|region|endregion|\d+)$/;
const GUARD = /_H(PP)?_*$|INCLUDED/;
const PACKING_NAME = /pack|align|[be]pstruct/i;
const OPERATOR_WORDS = new Map(
  Object.entries({ and: "&&", or: "||", not: "!", not_eq: "!=", bitand: "&", bitor: "|" }),
);

const builtInLines = new Map<string, Token[][]>();

function lexBuiltIn(text: string): Token[][] {
  const lines = builtInLines.get(text) ?? lex(text, PRELUDE_FILE);
  builtInLines.set(text, lines);
  return lines;
}

export function preprocess(source: LayoutSource, abi: Abi, isCpp: boolean): Preprocessed {
  const preprocessor = new Preprocessor(new Map(Object.entries(source.imports ?? {})), abi);
  preprocessor.read(lexBuiltIn(SDK_MACROS), 0);
  preprocessor.macros.demote();
  preprocessor.read(lexBuiltIn(compilerMacros(abi, isCpp) + SDK_TYPES), 0);
  for (const define of source.defines ?? []) if (define !== "__cplusplus") preprocessor.macros.define(defineOf(define));
  preprocessor.read(lex(source.text), 0);
  return preprocessor;
}

/** Reads `NAME`, `NAME=VALUE` or `NAME(a)=VALUE`, with or without a compiler's `-D`. */
function defineOf(define: string): Token[] {
  const [, head, value = "1"] = /^\s*(?:-D\s*)?([A-Za-z_$][\w$]*(?:\([\w\s,.]*\))?)\s*(?:=(.*))?$/.exec(define) ?? [];
  if (head === undefined)
    throw new Refusal(START, `Cannot define ${visibleText(define.slice(0, 80))}: write NAME or NAME=VALUE`);
  if (value.includes("/*")) throw new Refusal(START, `The value of ${head.slice(0, 80)} may hold no comment`);
  return lex(`${head} ${value}`, PRELUDE_FILE).flat();
}

class Preprocessor implements Preprocessed {
  readonly tokens: Token[] = [];
  readonly missing: MissingInclude[] = [];
  readonly conditionals: Conditional[] = [];
  readonly lasting: LastingDoubt[] = [];
  private readonly budget = new Budget();
  readonly macros = new Macros(this.budget);
  private readonly lexed = new Map<string, Token[][]>();
  private readonly readOnce = new Set<string | undefined>();
  /** Macros that an `#undef` has shown to be absent. */
  private readonly removed = new Set<string>();
  private readonly guards = new Set<string>();
  /** Text waits here until the macros change, since a call may span lines. */
  private unexpanded: Token[] = [];
  private readonly open: Branching[] = [];
  private line = 0;
  /** A header that was not read may have defined any macro. */
  private hasUnread = false;

  constructor(
    private readonly imports: ReadonlyMap<string, string>,
    private readonly abi: Abi,
  ) {}

  read(lines: readonly Token[][], depth: number): void {
    const outerCount = this.open.length;
    for (const line of lines) {
      const [first, name] = line;
      if (!first) continue;
      this.line++;
      const branch = this.open.at(-1);
      const isActive = branch?.isActive ?? true;
      if (depth > 0) this.budget.spend(isActive ? line.length : 1, first.span);
      // A Markdown fence ends whatever prose stands before it.
      if (first.text === "`" && name?.text === "`") this.emit([{ ...first, text: ";" }]);
      else if (first.text !== "#") {
        if (isActive) this.emit(line);
        else if (!branch?.isRepeat) for (const token of line) branch?.skipped.push(token);
      } else if (name && /^((el)?if(n?def)?|else|endif)$/.test(name.text)) this.branch(name, line, outerCount);
      else if (name) {
        if (branch && !branch.isRepeat) this.noteEffect(branch, name, line.slice(2));
        if (isActive) this.directive(name, line.slice(2), depth);
      }
    }
    for (const unclosed of this.open.splice(outerCount)) {
      this.doubt(unclosed.span, "This #if has no #endif", 0);
      this.endBranch(unclosed);
    }
    this.flush();
  }

  private emit(tokens: readonly Token[]): void {
    for (const token of tokens) this.unexpanded.push({ ...token, line: this.line });
  }

  private flush(): void {
    for (const token of this.macros.expand(this.unexpanded)) this.tokens.push(token);
    this.unexpanded = [];
  }

  private doubt(span: Span, message: string, line = this.line): void {
    this.lasting.push({ line, diagnostic: warning(span, visibleText(message)) });
  }

  private branch(name: Token, line: readonly Token[], outerCount: number): void {
    if (name.text.startsWith("if")) this.open.push(this.opened(name.span));
    const current = this.open.length > outerCount ? this.open.at(-1) : undefined;
    if (!current) return this.doubt(name.span, `This #${name.text} has no #if`, 0);
    this.endBranch(current);
    if (name.text === "endif") this.open.pop();
    else {
      current.isActive = !current.isSettled && this.holds(name, line.slice(2), current.conditional);
      current.isSettled ||= current.isActive;
      if (!current.isInSkipped) current.isRepeat = name.text === "ifndef" && this.guards.has(line[2]?.text ?? "");
    }
  }

  private opened(span: Span): Branching {
    const outer = this.open.at(-1);
    if (outer && !outer.isActive) return { ...outer, span, isInSkipped: true, isSettled: true };
    checkNesting(this.open.length, "Conditionals", span);
    const conditional: Conditional = {
      outer: outer?.conditional,
      fromLine: this.line,
      toLine: this.line,
      tested: new Set(),
      doubts: [],
      alternatives: new Set(),
      defined: new Set(),
    };
    this.conditionals.push(conditional);
    const state = { isInSkipped: false, isActive: false, isSettled: false };
    return { span, conditional, ...state, skipped: [], packing: { depth: 0 } };
  }

  private endBranch({ conditional, isInSkipped, skipped, packing }: Branching): void {
    if (isInSkipped) return;
    const { names, hasStruct } = declaredNames(skipped);
    for (const name of names) conditional.alternatives.add(name);
    conditional.toLine = this.line;
    conditional.hidesStruct ||= hasStruct && skipped[0]?.span.file === undefined;
    conditional.dangles ||= !["", ";", "{", "}"].includes(skipped.at(-1)?.text ?? "");
    conditional.setsPacking ||= packing.depth !== 0;
    skipped.length = 0;
    packing.depth = 0;
  }

  /** Notes what a directive does, or would do if its branch were taken. */
  private noteEffect({ conditional, isActive, packing }: Branching, name: Token, operands: readonly Token[]): void {
    const subject = operands[0]?.text ?? "";
    if (name.text === "define" || name.text === "undef") {
      const isDefault =
        isActive && name.text === "define" && conditional.tested.has(subject) && !this.macros.has(subject);
      // `#ifndef X`, then `#define X`, is a guard or a default. It is in doubt only if an unread header may define X.
      const isGuard = isDefault && (GUARD.test(subject) || (operands.length === 1 && !PACKING_NAME.test(subject)));
      if (isGuard) this.guards.add(subject);
      if (isGuard || (isDefault && !this.hasUnread)) {
        const index = conditional.doubts.findIndex(({ message }) => message.startsWith(`${subject} `));
        if (index >= 0) conditional.doubts.splice(index, 1);
      }
      if (!isActive || isDefault || this.macros.has(subject)) conditional.alternatives.add(subject);
      if (isActive) conditional.defined.add(subject);
      const isPragma = operands.some(({ text }) => text === "_Pragma" || text === "__pragma");
      conditional.setsPacking ||= isPragma && !isActive && /\bpack\b/.test(spelled(operands));
    } else if (name.text === "pragma" ? subject === "pack" : name.text === "include") {
      const text = spelled(operands);
      if (!PACKING_NAME.test(text)) return;
      if (/push|pshpack/i.test(text)) packing.depth++;
      else if (/pop/i.test(text)) packing.depth--;
      // A size alone, as in `pack(1)`, lasts unless it is inside a push.
      else if (packing.depth === 0 && (!isActive || name.text === "pragma")) conditional.setsPacking = true;
    }
  }

  private holds(name: Token, operands: readonly Token[], conditional: Conditional): boolean {
    if (name.text === "else") return true;
    const result = attempt(() => {
      if (!name.text.endsWith("def")) return this.evaluate(name, operands, conditional);
      const { value, guesses } = this.definedness(operands[0] ?? name, conditional);
      return { value: name.text.endsWith("ndef") ? 1n - value : value, guesses };
    });
    if (result instanceof Failure) throw new Refusal(result.span, result.message);
    for (const guess of result.guesses ?? []) conditional.doubts.push(guessed(guess, name));
    return result.value !== 0n;
  }

  private evaluate(name: Token, operands: readonly Token[], conditional: Conditional): Constant {
    const useCount = this.macros.uses.length;
    const stream = new TokenStream(this.macros.expand(operands).map(asOperator), name);
    for (const use of this.macros.uses.splice(useCount)) conditional.tested.add(use.name);
    const operand = () => (stream.peek().kind === "word" ? this.testWord(stream, conditional) : undefined);
    const result = readExpression(stream, { intBits: 64, longBits: 64, charIsSigned: this.abi.charIsSigned, operand });
    if (!stream.atEnd) throw stream.unexpected("the end of the line");
    if (result.fault) throw result.fault;
    return result;
  }

  private definedness(word: Token, { tested }: Conditional): Constant {
    const { text } = word;
    tested.add(text);
    if (this.macros.has(text) || text === "__has_include" || text === "__has_attribute") return truth(true);
    return isSettledMacro(text) || this.removed.has(text) ? truth(false) : truth(text === this.ownOrder, word);
  }

  /** C libraries define both `LITTLE_ENDIAN` and `BIG_ENDIAN`. Whoever tests only for one's presence means the target's. */
  private get ownOrder(): string {
    return `${this.abi.endian.toUpperCase()}_ENDIAN`;
  }

  /** A word that is no macro counts as 0, and so does a call such as `__has_feature(x)`. */
  private testWord(stream: TokenStream, conditional: Conditional): Constant {
    const word = stream.next();
    const from = stream.position;
    if (word.text === "defined" || stream.at("(")) stream.skip();
    const operands = stream.tokens.slice(from, stream.position);
    if (word.text === "defined")
      return this.definedness(operands.find(({ kind }) => kind === "word") ?? word, conditional);
    if (word.text === "true" || word.text === "false") return truth(word.text === "true");
    if (word.text === "__has_attribute") return truth(true);
    if (word.text !== "__has_include") return { ...this.definedness(word, conditional), value: 0n };
    const { text, include } = this.find(operands.slice(1, -1), word.span);
    if (text !== undefined || include.isKnown) return truth(true);
    this.missing.push(include);
    return truth(false, { ...word, kind: "string", text: include.name });
  }

  private directive(name: Token, operands: readonly Token[], depth: number): void {
    const subject = operands[0]?.text ?? "";
    if (name.text === "pragma") return this.pragma(name, operands);
    this.flush();
    if (name.text === "define") this.macros.define(operands);
    else if (name.text === "undef") {
      this.macros.remove(subject);
      this.removed.add(subject);
    } else if (/^(include|include_next|import)$/.test(name.text)) this.include(name, operands, depth);
    else if (name.text === "error") this.doubt(name.span, `#error ${spelled(operands)}`.slice(0, 200), 0);
    else if (!HARMLESS_DIRECTIVES.test(name.text))
      this.doubt(name.span, `#${name.text.slice(0, 80)} is not understood, and is passed over`);
  }

  private pragma(name: Token, operands: readonly Token[]): void {
    const subject = operands[0]?.text;
    const symbol = (text: string): Token => ({ kind: "symbol", text, span: name.span });
    if (subject === "once") this.readOnce.add(name.span.file);
    else if (subject === "push_macro" || subject === "pop_macro") {
      this.flush();
      this.macros[subject === "push_macro" ? "push" : "pop"](operands[2]?.text.slice(1, -1) ?? "");
    } else {
      const words = subject === "pack" ? operands : operands.slice(0, 1).map(({ text }) => symbol(`"${text}"`));
      this.emit([symbol("__pragma"), symbol("("), ...words, symbol(")")]);
    }
  }

  private find(operands: readonly Token[], span: Span): { path: string; text?: string; include: MissingInclude } {
    const written = spelled(operands[0]?.kind === "word" ? this.macros.expand(operands) : operands);
    const name = /^["<]([^">]+)/.exec(written)?.[1]?.replaceAll("\\", "/") ?? written;
    const isQuoted = written.startsWith('"');
    const paths = isQuoted ? [beside(span.file, name), name] : [name];
    // A file that was dropped on the page has no folder.
    const dropped = isQuoted ? name.slice(name.lastIndexOf("/") + 1) : name;
    const path = [...paths, dropped].find((each) => this.imports.has(each)) ?? name;
    const isKnown = isStandardHeader(name) || isSdkHeader(name, !written.startsWith("<"));
    return { path, text: this.imports.get(path) ?? builtInHeader(name), include: { name, paths, isQuoted, isKnown } };
  }

  private include(directive: Token, operands: readonly Token[], depth: number): void {
    const { path, text, include } = this.find(operands, directive.span);
    const { name, isKnown } = include;
    if (text === undefined || (directive.text === "include_next" && path === directive.span.file)) {
      this.missing.push(include);
      this.hasUnread ||= name.includes("limits") || !(isStandardHeader(name) || isCppLibraryHeader(name));
      if (isKnown) return;
      const message = `${name.slice(0, 200)} was not found, and is passed over. It may set the packing or define macros`;
      const span = { ...directive.span, to: (operands.at(-1) ?? directive).span.to };
      this.lasting.push({
        line: this.line,
        diagnostic: { ...warning(span, visibleText(message)), missingImport: name },
      });
      return;
    }
    if (this.readOnce.has(path)) return;
    checkNesting(depth + 1, "Includes", directive.span);
    const lines = this.lexed.get(path) ?? lex(text, path);
    this.lexed.set(path, lines);
    this.read(lines, depth + 1);
  }
}

function asOperator(token: Token): Token {
  const text = OPERATOR_WORDS.get(token.text);
  return text ? { ...token, kind: "symbol", text } : token;
}

function truth(holds: boolean, guess?: Token): Constant {
  return { value: BigInt(holds), bits: 64, signed: true, guesses: guess && [guess] };
}

function guessed({ kind, text, span }: Token, directive: Token): Diagnostic {
  const name = visibleText(text.slice(0, 80));
  const advice = kind === "word" ? ` Define it as the build does, or add #undef ${name} if the build does not` : "";
  const lack = kind === "word" ? "is not defined" : "was not found";
  return warning(span, `${name} ${lack}, and this #${directive.text} bears on the layout.${advice}`);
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
