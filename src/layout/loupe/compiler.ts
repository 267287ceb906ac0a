import { resolveEncoding } from "../../text/encodings";
import { visibleText } from "../../text/visible";
import { constantInteger } from "../constant";
import type { Expr } from "../expression";
import { fail, failUnknown, Failure, spanOf } from "../failure";
import type { EnumDef, IntType, Match, Member, Span, StructDef, Type, VarintType } from "../model";
import { type Diagnostic, type LayoutSource, MAX_ERRORS, MAX_NESTING, MAX_STEPS } from "../source";
import type { Module } from "./module";
import { integer, quotedText, type Syntax } from "./syntax";
import { COMMON_ENCODINGS } from "./vocabulary";

/** Types, statements and expressions contain one another. Each reaches the others through these. */
export interface Lowerings {
  expression(compiler: Compiler, node: Syntax): Expr;
  statements(compiler: Compiler, nodes: readonly Syntax[]): Member[];
  /** A type written where an expression stands, as in `peek(u8)`. */
  typeArgument(compiler: Compiler, node: Syntax): Type;
}

export type EnumeratedType = (IntType | VarintType) & { readonly enum: EnumDef };

/** What is known while one layout, with its imports, is turned into the model. */
export class Compiler {
  readonly diagnostics: Diagnostic[] = [];
  readonly encodings = new Set<string>();
  readonly matches: Match[] = [];
  readonly structs = new Map<Syntax, StructDef>();
  /** The size in bytes of `T`, for each member written as `T name : bits` or `T : bits`. */
  readonly bitFields = new Map<Member, number>();
  /** The alignment of each struct that an ABI has padded. */
  readonly structAligns = new Map<StructDef, number>();
  /** The fields whose types have C's names. */
  readonly cFields = new Set<Member>();
  /** The typedefs that are being followed. */
  openAliases = new Set<Syntax>();
  readonly enums = new Map<Syntax, EnumeratedType>();
  /** The members of each enum, as far as they are known, by label. */
  readonly labels = new Map<EnumDef, ReadonlyMap<string, EnumDef["members"][number]>>();
  /** The value of each top-level `let` that has been asked for, where it is a constant. */
  readonly constants = new Map<Syntax, Expr | undefined>();
  /** Where each name was written, for the checks that run on the finished model. */
  readonly spans = new Map<Expr, Span>();
  /** By the offset of each name in the main text, the declarations that it may mean: none where that cannot be told. */
  readonly references = new Map<number, Span[]>();
  /** Work that needs every struct to be complete. */
  readonly deferred: (() => void)[] = [];
  private depth = 0;
  private steps = 0;
  private errorCount = 0;

  constructor(
    readonly source: LayoutSource,
    private readonly modules: ReadonlyMap<string | undefined, Module>,
    private readonly lowerings: Lowerings,
  ) {}

  get hasErrors(): boolean {
    return this.errorCount > 0;
  }

  moduleOf(node: Span): Module {
    return this.modules.get(node.file) ?? fail(node, "this file was not loaded");
  }

  expression(node: Syntax): Expr {
    return this.nested(node, () => this.lowerings.expression(this, node));
  }

  /** An expression that gives a count or a size. A constant one becomes its value. */
  count(node: Syntax): Expr {
    const expr = this.expression(node);
    const value = constantInteger(expr);
    if (value === undefined) return expr;
    return value < 0n ? fail(node, `a count cannot be negative, and this is ${value}`) : integer(value);
  }

  statements(nodes: readonly Syntax[]): Member[] {
    return nodes[0] ? this.nested(nodes[0], () => this.lowerings.statements(this, nodes)) : [];
  }

  typeArgument(node: Syntax): Type {
    return this.nested(node, () => this.lowerings.typeArgument(this, node));
  }

  /** The id of the encoding that a bare or quoted name spells, noted as one to load. */
  encoding(node: Syntax): string {
    const name = node.name === "String" ? quotedText(node) : node.text;
    const id = resolveEncoding(name) ?? failUnknown({ ...node, text: visibleText(name) }, "encoding", COMMON_ENCODINGS);
    this.encodings.add(id);
    return id;
  }

  refer(use: Span, declarations: readonly Span[]): void {
    if (use.file !== undefined) return;
    this.references.set(use.from, [...new Set([...(this.references.get(use.from) ?? []), ...declarations])]);
  }

  /** Counts work, so that no layout keeps the compiler busy for long. */
  spend(at: Span, steps: number): void {
    this.steps += steps;
    if (this.steps > MAX_STEPS) fail(at, `this layout takes more than ${MAX_STEPS} steps to compile`);
  }

  nested<Result>(node: Syntax, work: () => Result): Result {
    if (this.depth >= MAX_NESTING) fail(node, `this is nested more than ${MAX_NESTING} levels deep`);
    this.spend(node, 1);
    this.depth++;
    try {
      return work();
    } finally {
      this.depth--;
    }
  }

  /** Records a failure instead of passing it on. */
  attempt<Result>(work: () => Result): Result | undefined {
    if (this.hasErrors && (this.errorCount >= MAX_ERRORS || this.steps > MAX_STEPS)) return undefined;
    try {
      return work();
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      this.report(error.diagnostic);
      return undefined;
    }
  }

  report(diagnostic: Diagnostic): void {
    const { span, severity } = diagnostic;
    const alike = this.diagnostics.filter((other) => other.severity === severity);
    const isRepeat = alike.some((other) => other.span.from === span.from && other.span.file === span.file);
    if (isRepeat || alike.length >= MAX_ERRORS) return;
    this.diagnostics.push(diagnostic);
    if (severity === "error") this.errorCount++;
  }

  /** Only the main text gets warnings: the user cannot act on one in a preset. */
  warn(at: Span, message: string, fix?: Diagnostic["fix"]): void {
    if (at.file === undefined) this.report({ severity: "warning", span: spanOf(at), message, ...(fix && { fix }) });
  }
}
