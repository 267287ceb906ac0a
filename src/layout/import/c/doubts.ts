/**
 * Picks the warnings that bear on one struct. Whatever is not understood is noted where it is met, and is reported only if
 * the struct needs the text around it: through its members' types, their constants, the macros in those, and the `#if`s
 * that chose the macros.
 */
import type { Span } from "../../model";
import type { Diagnostic } from "../../source";
import type { Token } from "./lexer";
import type { MacroUse } from "./macros";

export const warning = (span: Span, message: string): Diagnostic => ({ severity: "warning", span, message });

/** A stretch of tokens that declares a type or a constant. */
export interface Declaration {
  readonly from: number;
  to: number;
  readonly needs: Set<Declaration>;
  /** The stretches of it that take no room: its methods. */
  readonly methods: (readonly [from: number, to: number])[];
  readonly doubts: Diagnostic[];
}

/** Something that may change how every later line is laid out, as a header that was not read may set the packing. */
export interface LastingDoubt {
  readonly line: number;
  readonly diagnostic: Diagnostic;
}

/** One `#if` with all its branches. Lines are counted as in `Token.line`. */
export interface Conditional {
  readonly outer?: Conditional;
  readonly fromLine: number;
  toLine: number;
  /** The macros that its conditions read. */
  readonly tested: Set<string>;
  /** One for each undefined macro that decided a condition. */
  readonly doubts: Diagnostic[];
  /** The macros, types and constants that would be otherwise if it took another branch. */
  readonly alternatives: Set<string>;
  /** The macros that its branch defines, of which another `#if` may ask. */
  readonly defined: Set<string>;
  /** Another branch would leave another packing in force. */
  setsPacking?: boolean;
  /** A branch that was left out ends in the middle of a declaration. */
  dangles?: boolean;
  /** A branch that was left out defines a struct. */
  hidesStruct?: boolean;
}

export interface Evidence {
  readonly tokens: readonly Token[];
  readonly conditionals: readonly Conditional[];
  readonly macroUses: readonly MacroUse[];
  readonly lasting: readonly LastingDoubt[];
}

export const TAG_KEYWORDS = ["struct", "union", "enum", "class"];

/** The names that tokens seem to declare, for text that is not parsed. `hasStruct` tells if they define a record. */
export function declaredNames(tokens: readonly Token[]): { names: string[]; hasStruct: boolean } {
  const names: string[] = [];
  let [depth, typedefDepth, enumDepth] = [0, -1, -1];
  let head: string | undefined;
  let hasStruct = false;
  tokens.forEach(({ kind, text }, index) => {
    const [before = "", after = ""] = [tokens[index - 1]?.text, tokens[index + 1]?.text];
    if (text === "typedef") typedefDepth = depth;
    else if (TAG_KEYWORDS.includes(text)) head ??= text;
    else if (text === "{") {
      depth++;
      if (head === "enum") enumDepth = depth;
      else if (head) hasStruct = true;
      head = undefined;
    } else if (text === "}") {
      if (depth === enumDepth) enumDepth = -1;
      depth--;
    } else if (text === ";" || text === "*" || text === "=") {
      head = undefined;
      if (text === ";" && depth === typedefDepth) typedefDepth = -1;
    } else if (kind === "word") {
      const isTag = head !== undefined && ["{", ":"].includes(after);
      const isTypedef = typedefDepth >= 0 && depth === typedefDepth && /^([;,[]|__attribute__)$/.test(after);
      const isEnumerator = depth === enumDepth && ["{", ","].includes(before);
      const isConstant = depth === 0 && after === "=";
      if (isTag || isTypedef || isEnumerator || isConstant) names.push(text);
    }
  });
  return { names, hasStruct };
}

export function neededBy(declarations: readonly Declaration[]): Set<Declaration> {
  const needed = new Set(declarations);
  for (const { needs } of needed) for (const need of needs) needed.add(need);
  return needed;
}

function lastLineOf(needed: ReadonlySet<Declaration>, tokens: readonly Token[]): number {
  return [...needed].reduce((most, { to }) => Math.max(most, tokens[to - 1]?.line ?? 0), 0);
}

/** Answers whether any marked line lies in a range, in constant time. */
function lineIndex(ranges: readonly (readonly [from: number, to: number])[]) {
  const last = ranges.reduce((most, [, to]) => Math.max(most, to), 0);
  const isMarked = new Uint8Array(last + 1);
  for (const [from, to] of ranges) isMarked.fill(1, from, to + 1);
  const countTo = new Uint32Array(last + 2);
  for (let line = 0; line <= last; line++) countTo[line + 1] = (countTo[line] ?? 0) + (isMarked[line] ?? 0);
  const before = (line: number) => countTo[Math.min(line, last + 1)] ?? 0;
  return (from: number, to = from) => before(to + 1) > before(from);
}

function byName(conditionals: readonly Conditional[], key: "alternatives" | "defined"): Map<string, Conditional[]> {
  const index = new Map<string, Conditional[]>();
  for (const conditional of conditionals) {
    for (const name of conditional[key]) {
      const list = index.get(name) ?? [];
      list.push(conditional);
      index.set(name, list);
    }
  }
  return index;
}

/** The `#if`s whose outcome the declarations rest on. `isLast` is for a struct that was chosen for being the last. */
export function conditionalsFor(needed: ReadonlySet<Declaration>, evidence: Evidence, isLast: boolean): Conditional[] {
  const { tokens, conditionals, macroUses } = evidence;
  const lineAt = (position: number) => tokens[position]?.line ?? 0;
  const ranges = (edge: (declaration: Declaration) => [number, number]) => lineIndex([...needed].map(edge));
  const isInside = ranges(({ from, to }) => [lineAt(from), lineAt(to - 1)]);
  const isLeadIn = ranges(({ from }) => [Math.min(lineAt(from - 1) + 1, lineAt(from)), lineAt(from)]);
  const methods = [...needed].flatMap((declaration) => declaration.methods);
  const isInMethod = lineIndex(methods.map(([from, to]) => [lineAt(from) + 1, lineAt(to - 1) - 1]));
  const lastLine = lastLineOf(needed, tokens);

  const words = new Set<string>();
  for (const { from, to } of needed) for (const { text } of tokens.slice(from, to)) words.add(text);
  for (const { name, line } of macroUses) if (isInside(line) || isLeadIn(line)) words.add(name);

  const found = new Set(
    conditionals.filter(({ fromLine, toLine, alternatives, setsPacking, dangles, hidesStruct }) => {
      if (isLast && hidesStruct && toLine > lastLine) return true;
      if ([fromLine, toLine].some((line) => isInside(line) && !isInMethod(line))) return true;
      if (dangles && isLeadIn(toLine)) return true;
      return (setsPacking && fromLine < lastLine) || [...alternatives].some((name) => words.has(name));
    }),
  );
  const [alternatives, defined] = [byName(conditionals, "alternatives"), byName(conditionals, "defined")];
  const asked = new Set<string>();
  for (const conditional of found) {
    for (const name of conditional.tested) {
      if (asked.has(name)) continue;
      asked.add(name);
      for (const other of alternatives.get(name) ?? []) found.add(other);
      for (const inner of defined.get(name) ?? [])
        for (let other: Conditional | undefined = inner; other; other = other.outer)
          if (other.toLine < conditional.fromLine) found.add(other);
    }
  }
  return conditionals.filter((conditional) => found.has(conditional));
}

export function lastingDoubtsFor(needed: ReadonlySet<Declaration>, { tokens, lasting }: Evidence): Diagnostic[] {
  const lastLine = lastLineOf(needed, tokens);
  return lasting.filter(({ line }) => line <= lastLine).map(({ diagnostic }) => diagnostic);
}
