import type { Integer } from "../bytes/integer";
import type { BuiltinName } from "./builtins";
import type { EnumDef, Type } from "./model";

export type UnaryOperator = "-" | "+" | "!" | "~";

/** `/` and `%` truncate as in C; `floor/` and `floor%` round down as in Kaitai Struct. `+` also joins text and bytes. */
// prettier-ignore
export type BinaryOperator =
  | "+" | "-" | "*" | "/" | "%" | "floor/" | "floor%"
  | "<<" | ">>" | "&" | "|" | "^"
  | "==" | "!=" | "<" | "<=" | ">" | ">="
  | "&&" | "||";

/**
 * `self` is the struct that holds the expression. `it` is the element just read in `until`, and the field itself in
 * `valid`. `pos` and `file` mean the file, or inside `via` the transformed bytes.
 */
export type ContextName = "root" | "parent" | "self" | "index" | "pos" | "file" | "it";

/** Expressions are typed as they run. Booleans and enum values count as integers wherever one is needed. */
export type Expr =
  | { readonly kind: "integer"; readonly value: Integer }
  | { readonly kind: "float"; readonly value: number }
  | { readonly kind: "boolean"; readonly value: boolean }
  /** Equal to bytes when its characters, taken as Latin-1, are those bytes. */
  | { readonly kind: "text"; readonly value: string }
  | { readonly kind: "bytes"; readonly value: Uint8Array }
  | { readonly kind: "list"; readonly items: readonly Expr[] }
  /** An integer given the labels of an enum. */
  | { readonly kind: "enum"; readonly def: EnumDef; readonly value: Expr }
  /** A field, computed value or parameter of this struct or, failing that, of those around it in the file. */
  | { readonly kind: "name"; readonly name: string }
  | { readonly kind: "context"; readonly name: ContextName }
  | { readonly kind: "member"; readonly of: Expr; readonly name: string }
  | { readonly kind: "index"; readonly of: Expr; readonly index: Expr }
  | { readonly kind: "unary"; readonly operator: UnaryOperator; readonly operand: Expr }
  | { readonly kind: "binary"; readonly operator: BinaryOperator; readonly left: Expr; readonly right: Expr }
  | { readonly kind: "conditional"; readonly test: Expr; readonly then: Expr; readonly otherwise: Expr }
  | { readonly kind: "call"; readonly name: BuiltinName; readonly args: readonly Expr[] }
  /** The value at the cursor, or `ahead` bytes past it, without moving it. Null past the end, or if a struct has a problem. */
  | { readonly kind: "peek"; readonly type: Type; readonly ahead?: Expr };

export function operandsOf(expr: Expr): readonly Expr[] {
  switch (expr.kind) {
    case "integer":
    case "float":
    case "boolean":
    case "text":
    case "bytes":
    case "name":
    case "context":
      return [];
    case "list":
      return expr.items;
    case "enum":
      return [expr.value];
    case "member":
      return [expr.of];
    case "index":
      return [expr.of, expr.index];
    case "unary":
      return [expr.operand];
    case "binary":
      return [expr.left, expr.right];
    case "conditional":
      return [expr.test, expr.then, expr.otherwise];
    case "call":
      return expr.args;
    case "peek":
      return expr.ahead ? [expr.ahead] : [];
  }
}

/** The expression and everything inside it. */
export function* subexpressions(expr: Expr): Generator<Expr> {
  yield expr;
  for (const operand of operandsOf(expr)) yield* subexpressions(operand);
}
