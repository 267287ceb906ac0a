import { lex, type Token } from "./lexer";
import { type Budget, checkNesting } from "./limits";

interface Macro {
  /** Absent for a macro that takes no arguments. */
  readonly parameters?: readonly string[];
  /** The last parameter takes the rest of the arguments. */
  readonly isVariadic: boolean;
  readonly body: readonly Token[];
}

/** The macros that a token came out of, innermost first. None of them is expanded again in it. */
interface Origin {
  readonly name: string;
  readonly outer?: Origin;
  readonly depth: number;
}

type Traced = Token & { readonly origin?: Origin };

function comesFrom(token: Traced, name: string): boolean {
  for (let origin = token.origin; origin; origin = origin.outer) if (origin.name === name) return true;
  return false;
}

export interface MacroUse {
  readonly name: string;
  readonly line: number;
}

/** A header may use a word such as `MAX_PATH` or `VOID` as the name of a constant of its own. */
function isBeingDeclared(before = "", after = ""): boolean {
  return after === "=" || (["{", ","].includes(before) && [",", "}"].includes(after));
}

export class Macros {
  /** Each expansion: the macro's name, and the line that needed it. */
  readonly uses: MacroUse[] = [];
  private readonly table = new Map<string, Macro>();
  /** What SDKs define. These expand only while the header has no macro of the name, and do not count as defined. */
  private readonly fallbacks = new Map<string, Macro>();
  private readonly pushed = new Map<string, (Macro | undefined)[]>();

  constructor(private readonly budget: Budget) {}

  has(name: string): boolean {
    return this.table.has(name);
  }

  remove(name: string): void {
    this.table.delete(name);
  }

  /** The text that a macro stands for, if it is defined. */
  textOf(name: string): string | undefined {
    const macro = this.table.get(name);
    return macro && spelled(macro.body);
  }

  /** Turns every macro so far into a fallback. */
  demote(): void {
    for (const [name, macro] of this.table) this.fallbacks.set(name, macro);
    this.table.clear();
  }

  push(name: string): void {
    const stack = this.pushed.get(name) ?? [];
    stack.push(this.table.get(name));
    this.pushed.set(name, stack);
  }

  pop(name: string): void {
    const stack = this.pushed.get(name);
    if (!stack?.length) return;
    const macro = stack.pop();
    if (macro) this.table.set(name, macro);
    else this.table.delete(name);
  }

  private fallback({ text }: Token, before?: Token, after?: Token): Macro | undefined {
    const macro = this.fallbacks.get(text);
    if (!macro || macro.parameters) return before?.text === "::" || before?.text === "." ? undefined : macro;
    if (isBeingDeclared(before?.text, after?.text)) this.fallbacks.delete(text);
    return this.fallbacks.get(text);
  }

  /** Takes the tokens after `#define`. */
  define([name, ...rest]: readonly Token[]): void {
    if (name?.kind !== "word") return;
    const close = rest.findIndex((token) => token.text === ")");
    if (rest[0]?.text !== "(" || rest[0].isSpaced || close < 0) {
      this.table.set(name.text, { isVariadic: false, body: rest });
      return;
    }
    const head = rest.slice(0, close);
    const parameters = head.filter((token) => token.kind === "word").map((token) => token.text);
    const isVariadic = head.at(-1)?.text === "...";
    if (isVariadic && head.at(-2)?.kind !== "word") parameters.push("__VA_ARGS__");
    this.table.set(name.text, { parameters, isVariadic, body: rest.slice(close + 1) });
  }

  /** Tokens from a macro's body take the span of its use. In a `#if`, the operand of `defined` is left alone. */
  expand(tokens: readonly Traced[], depth = 0): Token[] {
    const output: Token[] = [];
    const pending = tokens.toReversed();
    for (let token = pending.pop(); token; token = pending.pop()) {
      const macro =
        token.kind === "word"
          ? (this.table.get(token.text) ?? this.fallback(token, output.at(-1), pending.at(-1)))
          : undefined;
      const isTested = output.at(output.at(-1)?.text === "(" ? -2 : -1)?.text === "defined";
      const args = macro && !isTested && !comesFrom(token, token.text) && this.takeArguments(macro, token, pending);
      if (!macro || !args) {
        output.push(token);
        continue;
      }
      const origin = { name: token.text, outer: token.origin, depth: (token.origin?.depth ?? 0) + 1 };
      this.uses.push({ name: token.text, line: token.line ?? 0 });
      checkNesting(origin.depth + depth, "Macros", token.span);
      const [first, ...others] = this.substitute(macro, args, { ...token, origin }, depth);
      for (const other of others.reverse()) pending.push(other);
      if (first) pending.push({ ...first, leading: token.leading, isSpaced: token.isSpaced });
    }
    return output;
  }

  /** Leaves `pending` as it was where no complete call follows. */
  private takeArguments({ parameters, isVariadic }: Macro, use: Token, pending: Traced[]): Traced[][] | undefined {
    if (!parameters) return [];
    if (pending.at(-1)?.text !== "(") return undefined;
    const args: Traced[][] = [[]];
    let depth = 0;
    for (let at = pending.length - 2, token; (token = pending[at]); at--) {
      this.budget.spend(1, use.span);
      if (token.text === ")" && depth === 0) {
        pending.length = at;
        return args;
      }
      depth += token.text === "(" ? 1 : token.text === ")" ? -1 : 0;
      if (token.text === "," && depth === 0 && !(isVariadic && args.length === parameters.length)) args.push([]);
      else args.at(-1)?.push(token);
    }
    return undefined;
  }

  private substitute({ parameters = [], body }: Macro, args: Traced[][], use: Traced, depth: number): Traced[] {
    const { span, origin, line } = use;
    const output: Traced[] = [];
    const expanded: Token[][] = [];
    let hasLeftOperand = false;
    body.forEach((token, at) => {
      const [before, after] = [body[at - 1]?.text, body[at + 1]?.text];
      if (token.text === "##" || (token.text === "#" && parameters.includes(after ?? ""))) return;
      const index = parameters.indexOf(token.text);
      const written = args[index] ?? [];
      let pieces: Traced[];
      if (index < 0) pieces = [{ ...token, span }];
      else if (before === "#") pieces = [{ kind: "string", text: JSON.stringify(spelled(written)), span }];
      else pieces = before === "##" || after === "##" ? written : (expanded[index] ??= this.expand(written, depth + 1));

      const left = before === "##" && hasLeftOperand ? output.pop() : undefined;
      // `, ## __VA_ARGS__` drops the comma before nothing.
      if (left && (pieces.length > 0 || left.text !== ",")) {
        const joined = left.text + (pieces[0]?.text ?? "");
        this.budget.spend(joined.length, span);
        const pasted = lex(joined.replace(/\/(?=[/*])/g, "/ ")).flat();
        pieces = [...pasted.map((piece) => ({ ...piece, span })), ...pieces.slice(1)];
      }
      this.budget.spend(1 + pieces.length + (before === "#" ? (pieces[0]?.text.length ?? 0) : 0), span);
      for (const piece of pieces)
        output.push({
          ...piece,
          line: piece.line ?? line,
          origin: comesFrom(piece, piece.text) ? piece.origin : origin,
        });
      hasLeftOperand = pieces.length > 0;
    });
    return output;
  }
}

/** The text of tokens, with one space wherever they were written apart. */
export const spelled = (tokens: readonly Token[]): string =>
  tokens.map(({ text, isSpaced }, index) => (index > 0 && isSpaced ? ` ${text}` : text)).join("");
