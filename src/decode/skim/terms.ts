/** Expressions inside a skimmed element: worked out at once where they do not depend on it, else made closures. */
import { subexpressions, type BinaryOperator, type Expr } from "../../layout/expression";
import type { StructDef } from "../../layout/model";
import { evaluate, memberOf } from "../evaluate";
import { applyFunction, isValueFunction } from "../functions";
import type { Scope, Value } from "../node";
import { applyBinary, applyUnary } from "../operators";
import { programOf } from "../program";
import { byteLength, bytesOf } from "../stream";
import { integerIn, is, isTrue } from "../values";
import { soleByte } from "./hops";
import { UNSKIMMABLE, type Load, type Quantity, type Segment, type Sequence } from "./sequence";

export type Meaning =
  | ({ readonly kind: "stored"; readonly segment: Segment } & Quantity)
  | { readonly kind: "deferred"; readonly expr: Expr; readonly level: Level | undefined }
  | { readonly kind: "struct"; readonly level: Level }
  | { readonly kind: "opaque" };

interface Names {
  readonly name: string;
  readonly meaning: Meaning;
  readonly earlier: Names | undefined;
}

/** A struct inside the element, with the names that it has declared so far. */
export interface Level {
  readonly def: StructDef;
  readonly names: Names | undefined;
  readonly outer: Level | undefined;
  readonly root?: "self" | "none";
}

export function declare(level: Level, name: string, meaning: Meaning): Level {
  return { ...level, names: { name, meaning, earlier: level.names } };
}

export function meaningIn(level: Level, name: string): Meaning | undefined {
  for (let names = level.names; names; names = names.earlier) if (names.name === name) return names.meaning;
  const instance = programOf(level.def).onDemand.get(name);
  if (instance?.kind !== "computed" || instance.onDemand?.condition) return instance && { kind: "opaque" };
  return { kind: "deferred", expr: instance.value, level };
}

function meaningOf(level: Level | undefined, name: string): Meaning | undefined {
  return level && (meaningIn(level, name) ?? meaningOf(level.outer, name));
}

export type Term =
  | { readonly kind: "known"; readonly value: Value }
  | ({ readonly kind: "varying" } & Quantity)
  | { readonly kind: "struct"; readonly level: Level };

const MAX_PARTS = 4000;
const CURSOR_FUNCTIONS = ["remaining", "stream_pos", "stream_eof", "find", "find_last", "range"];

function narrow(value: Value): number {
  const integer = integerIn(value);
  if (typeof integer !== "number") throw UNSKIMMABLE;
  return integer;
}

export function loadOf(term: Term): Load {
  if (term.kind === "struct") throw UNSKIMMABLE;
  if (term.kind === "varying") return term.load;
  const value = narrow(term.value);
  return () => value;
}

export function quantityOf(term: Term): Quantity {
  return term.kind === "varying" ? term : { load: loadOf(term) };
}

/** What is worked out from these terms and nothing else. */
function derived(from: readonly Term[], load: Load): Term {
  const bytes = from.flatMap((term) => (term.kind === "known" ? [] : [quantityOf(term).byte]));
  return { kind: "varying", load, byte: soleByte(bytes) };
}

export class Terms {
  /** Every value taken from outside the element. While they stay the same, so do the elements' sizes. */
  readonly inputs: string[] = [];
  private parts = 0;

  constructor(
    private readonly scope: Scope,
    private readonly arrayName: string | undefined,
  ) {}

  /** Bounds the work, which a struct that contains itself would not. */
  count(): void {
    if (++this.parts > MAX_PARTS) throw UNSKIMMABLE;
  }

  known(expr: Expr, level: Level | undefined, sequence: Sequence): Value {
    const term = this.term(expr, level, sequence);
    if (term.kind !== "known") throw UNSKIMMABLE;
    return term.value;
  }

  term(expr: Expr, level: Level | undefined, sequence: Sequence): Term {
    this.count();
    const term = (inner: Expr) => this.term(inner, level, sequence);
    if (this.isOutside(expr, level)) {
      // The array is not there yet, and what its elements learn from it changes as it grows.
      if ([...subexpressions(expr)].some((part) => "name" in part && part.name === this.arrayName)) throw UNSKIMMABLE;
      const value = evaluate(expr, this.scope);
      const isLiteral = [...subexpressions(expr)].every(({ kind }) => kind !== "name" && kind !== "context");
      return isLiteral ? { kind: "known", value } : this.input(value);
    }
    switch (expr.kind) {
      case "name":
        return this.meant(meaningOf(level, expr.name), sequence);
      case "context": {
        const struct = expr.name === "self" ? level : expr.name === "parent" ? level?.outer : undefined;
        if (struct) return { kind: "struct", level: struct };
        if (expr.name === "parent" || expr.name === "self") return this.input(this.scope.struct);
        throw UNSKIMMABLE;
      }
      case "member": {
        const of = term(expr.of);
        if (of.kind === "known" && expr.name !== this.arrayName) return this.input(memberOf(of.value, expr.name));
        return this.meant(of.kind === "struct" ? meaningIn(of.level, expr.name) : undefined, sequence);
      }
      case "enum":
        return term(expr.value);
      case "unary": {
        const operand = term(expr.operand);
        if (operand.kind === "known") return { kind: "known", value: applyUnary(expr.operator, operand.value) };
        const load = loadOf(operand);
        return derived([operand], (view, at) => narrow(applyUnary(expr.operator, load(view, at))));
      }
      case "binary":
        return binary(expr.operator, term(expr.left), term(expr.right));
      case "conditional": {
        const test = term(expr.test);
        if (test.kind === "known") return term(isTrue(test.value) ? expr.then : expr.otherwise);
        const [yes, no] = [term(expr.then), term(expr.otherwise)];
        const [holds, then, otherwise] = [loadOf(test), loadOf(yes), loadOf(no)];
        return derived([test, yes, no], (view, at) => (holds(view, at) ? then(view, at) : otherwise(view, at)));
      }
      case "call": {
        const { name } = expr;
        if (!isValueFunction(name)) throw UNSKIMMABLE;
        const args = expr.args.map(term);
        const known = args.flatMap((each) => (each.kind === "known" ? [each.value] : []));
        if (known.length === args.length) return this.input(applyFunction(name, known));
        const loads = args.map(loadOf);
        const apply = (view: DataView, at: number) => loads.map((load) => load(view, at));
        return derived(args, (view, at) => narrow(applyFunction(name, apply(view, at))));
      }
      case "integer":
      case "float":
      case "boolean":
      case "text":
      case "bytes":
      case "list":
      case "index":
      case "peek":
        throw UNSKIMMABLE;
    }
  }

  private isOutside(expr: Expr, level: Level | undefined): boolean {
    let hasOwnRoot = false;
    for (let at = level; at; at = at.outer) hasOwnRoot ||= at.root !== undefined;
    return [...subexpressions(expr)].every((part) => {
      if (part.kind === "name") return !meaningOf(level, part.name);
      if (part.kind === "call") return !CURSOR_FUNCTIONS.includes(part.name);
      if (part.kind !== "context") return part.kind !== "peek";
      if (part.name === "root") return !hasOwnRoot;
      return part.name === "file" || (!level && (part.name === "parent" || part.name === "self"));
    });
  }

  private input(value: Value): Term {
    if (is(value, "range") && byteLength(value) > 64) throw UNSKIMMABLE;
    if (is(value, "range")) this.inputs.push(bytesOf(value).join());
    else if (is(value, "enum") || is(value, "float")) this.inputs.push(String(value.value));
    else if (is(value, "struct")) this.inputs.push(value.path);
    else if (typeof value !== "object" || value === null) this.inputs.push(String(value));
    else throw UNSKIMMABLE;
    return { kind: "known", value };
  }

  meant(meaning: Meaning | undefined, sequence: Sequence): Term {
    if (meaning?.kind === "stored")
      return { kind: "varying", load: sequence.from(meaning.segment, meaning.load), byte: meaning.byte };
    if (meaning?.kind === "deferred") return this.term(meaning.expr, meaning.level, sequence);
    if (meaning?.kind === "struct") return meaning;
    throw UNSKIMMABLE;
  }
}

export function binary(operator: BinaryOperator, left: Term, right: Term): Term {
  if (left.kind === "known" && right.kind === "known") {
    // Text with a NUL may be compared with all that a field stores, which takes the field and not just its value.
    if (typeof right.value === "string" && /\0| $/.test(right.value)) throw UNSKIMMABLE;
    return { kind: "known", value: applyBinary(operator, left.value, right.value) };
  }
  const a = loadOf(left);
  const varying = (load: Load) => derived([left, right], load);
  if (right.kind === "known") {
    const constant = narrow(right.value);
    if (operator === "==") return varying((view, at) => (a(view, at) === constant ? 1 : 0));
    if (operator === "!=") return varying((view, at) => (a(view, at) === constant ? 0 : 1));
    if (operator === "&" && constant >= 0 && constant < 2 ** 31) return varying((view, at) => a(view, at) & constant);
  }
  const b = loadOf(right);
  return varying((view, at) => narrow(applyBinary(operator, a(view, at), b(view, at))));
}
